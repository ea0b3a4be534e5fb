package telemetry

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
	"go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest"
)

func TestEventsBecomeSpansAndCountersMetrics(t *testing.T) {
	spans, reader := tracetest.NewSpanRecorder(), metric.NewManualReader()
	tracer := trace.NewTracerProvider(trace.WithSpanProcessor(spans)).Tracer("app")
	live := traced(tracer)
	if err := measure(metric.NewMeterProvider(metric.WithReader(reader)).Meter("app"), live); err != nil {
		t.Fatal(err)
	}
	query := func(ctx context.Context) error {
		_, span := tracer.Start(ctx, "query")
		span.End()
		return errors.New("no such row")
	}
	page := livetest.Open(t, live.Mount(templ.Handler(scene.Document("", "", scene.Live(func(ctx context.Context) templ.Component {
		return scene.HTML(`<button %v>Go</button>`, on.Click(ctx, query))
	})))), "/")
	page.Click("button")
	page.Settle()

	ended := spans.Ended()
	if len(ended) != 2 || ended[1].Name() != "event x-scene" || ended[1].Status().Code != codes.Error ||
		ended[0].Parent().SpanID() != ended[1].SpanContext().SpanID() {
		t.Errorf("spans: %+v", tracetest.SpanStubsFromReadOnlySpans(ended))
	}
	var collected metricdata.ResourceMetrics
	if err := reader.Collect(t.Context(), &collected); err != nil {
		t.Fatal(err)
	}
	got := map[string]int64{}
	for _, m := range collected.ScopeMetrics[0].Metrics {
		switch data := m.Data.(type) {
		case metricdata.Gauge[int64]:
			got[m.Name] = data.DataPoints[0].Value
		case metricdata.Sum[int64]:
			got[m.Name] = data.DataPoints[0].Value
		}
	}
	events := live.Stats().Events // the test kit settles by events of its own
	if got["wirelet.sessions"] != 1 || events == 0 || got["wirelet.events"] != events || got["wirelet.sent"] == 0 {
		t.Errorf("metrics: %v, after %d events", got, events)
	}
}

func TestTheManualShowsThisCode(t *testing.T) {
	source, _ := os.ReadFile("telemetry.go")
	manual, _ := os.ReadFile("../../docs/guides/deploy.md")
	if _, code, found := strings.Cut(string(source), "\n)\n\n"); !found || !strings.Contains(string(manual), code) {
		t.Error("docs/guides/deploy.md does not have the code of telemetry.go")
	}
}
