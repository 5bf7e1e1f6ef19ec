BIN := .bin
PACKAGES ?= ./...
TEST_FLAGS ?=
ARGS ?=

LINTER_VERSION := v2.15.0
LINTER_FOLDER := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/potluck/golangci-lint-$(LINTER_VERSION)

STRIPE_MOCK_VERSION := v0.203.0
STRIPE_MOCK_FOLDER := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/potluck/stripe-mock-$(STRIPE_MOCK_VERSION)
export POTLUCK_TEST_STRIPE_MOCK ?= $(STRIPE_MOCK_FOLDER)/stripe-mock

# Set for every go command, so that the tests, the binaries they build and the linters share one compilation.
# The tag leaves out Gin's MessagePack, which nothing uses and which is slow to compile.
export GOFLAGS := $(shell go env GOFLAGS) -tags=nomsgpack
ifdef RACE
GOFLAGS += -race -gcflags=all=-dwarf=false -ldflags=-s
export GORACE ?= atexit_sleep_ms=0
endif

.PHONY: help run build bench test test-tools stripe-mock lint linter

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-6s %s\n", $$1, $$2 }' Makefile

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

test-tools: stripe-mock
	@sh .ci/install-test-tools

# Where it cannot be had its test skips, or fails in CI.
stripe-mock:
	@test -x "$(POTLUCK_TEST_STRIPE_MOCK)" || GOBIN="$(STRIPE_MOCK_FOLDER)" GOFLAGS=-buildvcs=false CGO_ENABLED=0 \
		go install -gcflags=all=-dwarf=false -ldflags='-s -w' github.com/stripe/stripe-mock@$(STRIPE_MOCK_VERSION) || \
		echo "Could not install stripe-mock $(STRIPE_MOCK_VERSION)." >&2

lint: linter ## Run go vet and golangci-lint, and check that go.mod is tidy
	go vet $(PACKAGES)
	"$(LINTER_FOLDER)/golangci-lint" run $(PACKAGES)
	go mod tidy -diff

# Installing by version keeps the linter's dependencies out of go.mod. Debug information only slows its build.
linter:
	@test -x "$(LINTER_FOLDER)/golangci-lint" || { \
		echo "Building golangci-lint $(LINTER_VERSION); this takes a few minutes, once."; \
		GOBIN="$(LINTER_FOLDER)" GOFLAGS=-buildvcs=false CGO_ENABLED=0 \
		go install -gcflags=all=-dwarf=false -ldflags='-s -w' \
			github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION); }
