package sections

import "potluck/web/kit"

func (h handler) homeSection() kit.Module {
	return kit.Module{Pages: []kit.Page{{Path: ".", Menu: "Home", Show: h.home}, {Path: "search", Show: h.search}}}
}

func (h handler) home(r *kit.Request) (kit.View, error) {
	concerns, err := h.concerns(r)
	return kit.View{Title: "Home", Blocks: []kit.Block{concerns}}, err
}
