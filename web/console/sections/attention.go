package sections

import "potluck/web/kit"

func (h handler) concerns(r *kit.Request) (kit.Concerns, error) {
	list := kit.Concerns{Title: "Needs attention", Empty: kit.Empty{Title: "All is well"}}
	for _, module := range h.Modules {
		if module.Console.Attention == nil || !r.Partner.Uses(module.Name) {
			continue
		}
		found, err := module.Console.Attention(r)
		if err != nil {
			return list, err
		}
		list.Concerns = append(list.Concerns, found...)
	}
	return list, nil
}
