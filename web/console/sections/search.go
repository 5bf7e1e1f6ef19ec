package sections

import "potluck/web/kit"

func (h handler) search(r *kit.Request) (kit.View, error) {
	text := r.Query.Get("q").Text(256)
	table := kit.Table{Columns: []string{"Found", "Kind", "Detail"}, Empty: kit.Empty{Title: "Nothing found"}}
	for _, module := range h.Modules {
		if text == "" || module.Console.Search == nil || !r.Partner.Uses(module.Name) {
			continue
		}
		found, err := module.Console.Search(r, text)
		if err != nil {
			return kit.View{}, err
		}
		for _, result := range found {
			table.Rows = append(table.Rows, []kit.Cell{kit.Text(result.Title).To(result.Path), kit.Text(result.Kind), kit.Text(result.Detail)})
		}
	}
	return kit.View{Title: "Search", Blocks: []kit.Block{table}}, r.Query.Err()
}
