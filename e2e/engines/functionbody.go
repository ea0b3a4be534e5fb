package engines

import (
	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/js"
)

// asFunctionBody makes a script return the value of its last statement. Classic WebDriver runs
// only functions, and a page's policy may forbid eval.
func asFunctionBody(script string) (string, error) {
	tree, err := js.Parse(parse.NewInputString(script), js.Options{})
	if err != nil {
		return "", err
	}
	returnLast(&tree.BlockStmt)
	return tree.JSString(), nil
}

func returnLast(block *js.BlockStmt) {
	for i := len(block.List) - 1; i >= 0; i-- {
		switch statement := block.List[i].(type) {
		case *js.EmptyStmt, *js.Comment:
			continue
		case *js.BlockStmt:
			returnLast(statement)
		case *js.ExprStmt:
			block.List[i] = &js.ReturnStmt{Value: statement.Value}
		}
		return
	}
}
