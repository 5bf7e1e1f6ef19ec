BIN := .bin
PACKAGES ?= ./...
TEST_FLAGS ?=
ARGS ?=
FAULTS_FOR ?= 3m
FUZZ_FOR ?= 10s
DIST_TARGETS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

LINTER_VERSION := v2.15.0
LINTER_FOLDER := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/potluck/golangci-lint-$(LINTER_VERSION)

STRIPE_MOCK_VERSION := v0.203.0
STRIPE_MOCK_FOLDER := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/potluck/stripe-mock-$(STRIPE_MOCK_VERSION)
export POTLUCK_TEST_STRIPE_MOCK ?= $(STRIPE_MOCK_FOLDER)/stripe-mock

# Set for every go command, so that the tests, the binaries they build and the linters share one compilation.
# The tag leaves out Gin's MessagePack, which nothing uses and which is slow to compile.
export GOFLAGS := $(shell go env GOFLAGS) -tags=nomsgpack

# Without inlining and debug information, a cold build takes a third less. Tools are always built so, and with
# QUICK=1 they share the standard library's compilation with the tests.
QUICK_FLAGS := '-gcflags=all=-dwarf=false -l' -ldflags=-s
INSTALL_TOOL := GOFLAGS="-buildvcs=false $(QUICK_FLAGS)" CGO_ENABLED=0 go install
ifdef QUICK
GOFLAGS += $(QUICK_FLAGS)
export CGO_ENABLED := 0
endif
ifdef RACE
GOFLAGS += -race -gcflags=all=-dwarf=false -ldflags=-s
export GORACE ?= atexit_sleep_ms=0
endif

.PHONY: help run build bench test test-tools stripe-mock lint linter
.PHONY: faults fuzz upgrade-backup dist

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile

# With exec, the server itself gets the signal that make passes on, and make waits for it to drain.
run: ## Serve with sample data; ARGS='--listen 127.0.0.1:9000' adds flags
	go build -o $(BIN)/ ./cmd/potluck
	exec $(BIN)/potluck serve --demo $(ARGS)

build: ## Build the commands into .bin/
	go build -o $(BIN)/ ./cmd/...

bench: build ## Measure speed against the targets; ARGS='-scale 0.1 metrics' picks sizes and scenarios
	$(BIN)/potluck-bench -potluck $(BIN)/potluck $(ARGS)

test: test-tools ## Run the tests; takes PACKAGES=, TEST_FLAGS= and RACE=1
	go test $(TEST_FLAGS) $(PACKAGES)

faults: ## Break servers, database and network under traffic; takes FAULTS_FOR= and SEED=
	go test ./cmd/potluck -count=1 -timeout=0 -v -faults.for=$(FAULTS_FOR) -faults.seed=$(or $(SEED),$$(date +%s))

# Coverage through a database varies, and the fuzzer would spend the whole run shrinking inputs that only seem new.
fuzz: ## Run each fuzz target in turn; takes PACKAGES= and FUZZ_FOR=
	@for folder in $$(go list -f '{{.Dir}}' $(PACKAGES)); do \
		for target in $$(grep -hos '^func Fuzz[A-Za-z0-9]*' "$$folder"/*_test.go | cut -d ' ' -f 2); do \
			echo "$$target"; go test "$$folder" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZ_FOR) -fuzzminimizetime 10x || exit; \
		done; \
	done

upgrade-backup: ## Save a backup of the demo at today's schema, for the upgrade test
	go test ./cmd/potluck -count=1 -run '^TestBackupsOfEarlierReleases' -upgrade.write

dist: ## Pack archives into dist/; takes DIST_TARGETS=
	rm -rf dist
	@set -e; version=$$(git describe --tags --always --dirty); for target in $(DIST_TARGETS); do \
		name=potluck-$$version-$$target; echo "dist/$$name.tar.gz"; \
		CGO_ENABLED=0 GOOS=$${target%-*} GOARCH=$${target#*-} go build -buildvcs=true -trimpath -ldflags='-s -w' -o dist/$$name/ ./cmd/potluck; \
		cp -R README.md configs docs dist/$$name/; \
		tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	done
	cd dist && $$(command -v sha256sum || echo shasum -a 256) *.tar.gz >SHA256SUMS

test-tools: stripe-mock
	@sh .ci/install-test-tools

# Where it cannot be had its test skips, or fails in CI.
stripe-mock:
	@test -x "$(POTLUCK_TEST_STRIPE_MOCK)" || GOBIN="$(STRIPE_MOCK_FOLDER)" \
		$(INSTALL_TOOL) github.com/stripe/stripe-mock@$(STRIPE_MOCK_VERSION) || \
		echo "Could not install stripe-mock $(STRIPE_MOCK_VERSION)." >&2

lint: linter ## Run golangci-lint, which also type-checks and vets, and check that go.mod is tidy
	"$(LINTER_FOLDER)/golangci-lint" run $(PACKAGES)
	go mod tidy -diff

# Installing by version keeps the linter's dependencies out of go.mod.
linter:
	@test -x "$(LINTER_FOLDER)/golangci-lint" || { \
		echo "Building golangci-lint $(LINTER_VERSION); this takes a few minutes, once."; \
		GOBIN="$(LINTER_FOLDER)" $(INSTALL_TOOL) github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION); }
