module github.com/wirelet/wirelet/bench

go 1.26.0

require (
	github.com/a-h/templ v0.3.1118
	github.com/andybalholm/brotli v1.3.0
	github.com/gorilla/websocket v1.5.3
	github.com/wirelet/wirelet v0.0.0
	golang.org/x/net v0.64.0
)

require github.com/andybalholm/cascadia v1.3.5 // indirect

require (
	github.com/CAFxX/httpcompression v0.0.9 // indirect
	github.com/chromedp/cdproto v0.160.1 // indirect
	github.com/chromedp/chromedp v0.24.0 // indirect
	github.com/go-json-experiment/json v0.0.0-20260213210345-44df1a37e875 // indirect
	github.com/klauspost/compress v1.20.0 // indirect
	github.com/starfederation/datastar-go v1.2.2
	github.com/tdewolff/minify/v2 v2.25.0 // indirect
	github.com/tdewolff/parse/v2 v2.25.0 // indirect
	github.com/valyala/bytebufferpool v1.0.0 // indirect
	golang.org/x/text v0.44.0 // indirect
)

replace github.com/wirelet/wirelet => ../
