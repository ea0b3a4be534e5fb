# The checks that CI runs, one target each. Every target installs what it lacks, or says what to install.

GOLANGCI_VERSION := v2.15.0
GOLANGCI := $(CURDIR)/.tools/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint

# For each package. Go's default of ten minutes is too short for a slow or busy machine with a cold cache.
TEST_TIMEOUT := 40m

MODULES := $(sort $(patsubst %/go.mod,%,$(shell find . -name go.mod -not -path '*/node_modules/*' -not -path '*/testdata/*' -not -path './.*')))

# each runs a command in every module. It goes on after a failure, so one run shows them all.
each = failed=; for module in $(MODULES); do echo "== $$module: $(notdir $(firstword $(1))) $(wordlist 2,99,$(1))"; \
	(cd $$module && $(1)) || failed="$$failed $$module"; done; \
	[ -z "$$failed" ] || { echo "failed in:$$failed" >&2; exit 1; }

.PHONY: test test-engines bench generate check-generated lint lint-go lint-js format

# Every module's tests, with the race detector and a real browser. TESTFLAGS=-count=1 skips Go's test cache.
# The tag keeps Gin from compiling a large codec that no test uses. The connection's tests run again with no websockets.
test: node_modules/.package-lock.json e2e/fixtures/node_modules/.package-lock.json
	@bash .ci/need chromium nginx cc
	@$(call each,go test -race -timeout $(TEST_TIMEOUT) -tags nomsgpack $(TESTFLAGS) ./...)
	cd e2e && go test -race -timeout $(TEST_TIMEOUT) -tags nomsgpack $(TESTFLAGS) ./connection -transport http

# The scenarios in the two other engines. TESTFLAGS=-run=Typing picks some.
test-engines: e2e/fixtures/node_modules/.package-lock.json
	@bash .ci/need firefox webkit
	@failed=; for engine in firefox webkit; do echo "== $$engine"; \
		(cd e2e && go test -timeout $(TEST_TIMEOUT) $(TESTFLAGS) ./scenarios -engine $$engine) || failed="$$failed $$engine"; done; \
		[ -z "$$failed" ] || { echo "failed in:$$failed" >&2; exit 1; }

bench: e2e/fixtures/node_modules/.package-lock.json
	@bash .ci/need chromium
	cd bench && go run .

# templ writes each file's path into its output, so it always runs from here, for all modules at once.
generate: node_modules/.package-lock.json
	go tool templ generate
	@$(call each,go generate ./...)

check-generated:
	@bash .ci/unchanged-by $(MAKE) --no-print-directory generate

lint: lint-go lint-js

# It also compiles for the systems that no test runs on.
lint-go: $(GOLANGCI)
	@$(call each,$(GOLANGCI) run ./...)
	for system in darwin windows; do GOOS=$$system go build ./... || exit; done

lint-js: node_modules/.package-lock.json
	node_modules/.bin/biome ci --error-on-warnings --colors=off .
	node_modules/.bin/tsc -p tsconfig.json

format: $(GOLANGCI) node_modules/.package-lock.json
	@$(call each,$(GOLANGCI) fmt ./...)
	node_modules/.bin/biome check --write .

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

node_modules/.package-lock.json: package-lock.json
e2e/fixtures/node_modules/.package-lock.json: e2e/fixtures/package-lock.json
node_modules/.package-lock.json e2e/fixtures/node_modules/.package-lock.json:
	@bash .ci/need npm
	cd $(dir $<) && npm ci --ignore-scripts
