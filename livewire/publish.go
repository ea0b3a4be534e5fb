package livewire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/asset"
	"github.com/wirelet/wirelet/internal/attr"
	"github.com/wirelet/wirelet/internal/engine"
)

// A Publication lists the components that pages which Wirelet did not render may use.
type Publication struct {
	// Elements holds each component with the props that it starts from, such as
	// Counter(counterProps{Step: 1}). A page can set only the props that have an
	// attr tag. If the props have a method Validate() error, it checks them.
	Elements []templ.Component
	// Origins lists the other origins whose pages may use them, such as
	// "https://www.example.com". Those pages act with their visitor's credentials.
	Origins []string
}

// Publish returns a handler that makes components custom elements in any page.
// The page loads the handler's URL as a classic script, and writes their tags:
//
//	<script src="/elements.js"></script>
//	<x-counter step="2"></x-counter>
//
// All the elements of a page share one session. Its setups get the context of the
// request that connected it, so middleware around the handler works as it does
// for [Server.Mount]. Publish panics if the Publication has a mistake.
func (s *Server) Publish(publication Publication) http.Handler {
	p, err := s.newPublished(publication)
	if err != nil {
		panic("livewire.Publish: " + err.Error())
	}
	return s.mount(p, publication.Origins)
}

// publishedRoot stands for the roots of a page that uses published elements.
const publishedRoot = "published"

// published is the handler behind Publish.
type published struct {
	elements map[string]publishedElement
	script   []byte
}

type publishedElement struct {
	engine.Template
	fields []attr.Field
}

// loader loads the client from beside itself, and starts its embed module.
const loader = `((own, client, published) => {
	const script = document.createElement("script");
	script.src = new URL(client, own.src);
	script.nonce = own.nonce;
	script.onload = async () => (await window[Symbol.for("wirelet")].load("embed")).start(own.src, published);
	document.head.append(script);
})(document.currentScript, %s, %s);
`

func (s *Server) newPublished(publication Publication) (*published, error) {
	if err := checkOrigins(publication.Origins); err != nil {
		return nil, err
	}
	p, attributes := &published{elements: map[string]publishedElement{}}, map[string][]string{}
	for i, element := range publication.Elements {
		template, is := element.(engine.Template)
		if !is || template.Kind().Hostless || template.Kind().Internal {
			return nil, fmt.Errorf("element %d is not a component with a host: call what component.Define returned, with its first props", i+1)
		}
		tag := template.Kind().Tag
		if _, twice := p.elements[tag]; twice {
			return nil, fmt.Errorf("%s is listed twice", tag)
		}
		fields, _ := attr.Fields(template.Props().Type()) // Define has checked them
		p.elements[tag], attributes[tag] = publishedElement{template, fields}, []string{}
		for _, f := range fields {
			attributes[tag] = append(attributes[tag], f.Name)
		}
	}
	// Strings, and maps and slices of them, always encode.
	client, _ := json.Marshal(s.config.AssetPrefix + clientHash() + "-client.js")
	description, _ := json.Marshal(map[string]any{"build": clientHash(), "attributes": attributes})
	p.script = fmt.Appendf(nil, loader, client, description)
	return p, nil
}

func (p *published) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if run, connecting := w.(*rerun); connecting {
		run.roots = []string{publishedRoot}
		if run.session != nil {
			p.open(r.Context(), run.session, run.elements)
		}
		return
	}
	w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("Etag", `"`+asset.Hash(p.script)+`"`)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(p.script))
}
