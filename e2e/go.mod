module github.com/wirelet/wirelet/e2e

go 1.26.0

ignore node_modules

replace github.com/wirelet/wirelet => ../

require github.com/wirelet/wirelet v0.0.0
