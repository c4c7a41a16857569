export CGO_ENABLED := 0
# A release is built with -trimpath. With the same flag everywhere, builds, tests,
# vet and the linter share what Go has compiled, in whichever folder.
export GOFLAGS := $(sort $(shell go env GOFLAGS) -trimpath)

GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
FUZZ_TIME ?= 30s

# Go's cache can't see what a test learns from the binary, hence -count=1.
TEST_FLAGS := -count=1 -timeout 20m -vet=off
# How many packages are tested at once. Many wait for blocks, so two cores keep three going.
TEST_PACKAGES ?= 3
# A module of its own, which ./... does not reach.
KUBERNETES := testnet/kubernetes
# These start many processes that keep real time, so they take turns.
CROWDS := $(addprefix github.com/repute-net/repute/testnet/,bench compose crash dist guides hostile netns)
# The packages whose goroutines share state. The others run one goroutine, drive
# other processes, or are reached through node/api and the simulations.
CONCURRENT := ./chain ./pow ./store ./node/api ./node/daemon ./node/signin
# These run many timers in virtual time. Under the race detector that can crash
# Go's runtime on several threads (golang/go#78156), so they get one.
SIMULATED := ./chain/mempool ./chain/miner ./challenge ./p2p ./node/chainsync ./testnet/sim \
	./reputation/period ./node/finalizer ./node/light ./node/snapshot
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
DIST_DIR := dist
# Go takes the version from git, and fails if git refuses to read the checkout.
STAMP = $(shell git rev-parse HEAD >/dev/null 2>&1 && echo auto || echo false)

.PHONY: build run test race vet lint fuzz soak ceremony fixtures bench dist

build:
	go build -buildvcs=$(STAMP) -o repute ./cmd/repute

# Pass flags in ARGS: make run ARGS=--dev
run: build
	./repute run $(ARGS)

# The test of `go install` works offline, and needs more modules than a build does.
test:
	go mod download
	go build -o .bin/repute ./cmd/repute
	@REPUTE_TEST_BINARY="$(CURDIR)/.bin/repute" go run ./testnet/testrun \
		$(TEST_FLAGS) -p $(TEST_PACKAGES) $(filter-out $(CROWDS),$(shell go list -e ./...)) -- \
		$(TEST_FLAGS) -p 1 $(CROWDS) -- \
		-C $(KUBERNETES) $(TEST_FLAGS) ./...

# The race detector needs a C compiler.
race:
	CGO_ENABLED=1 go test -race -short $(TEST_FLAGS) $(CONCURRENT)
	CGO_ENABLED=1 go test -race -short $(TEST_FLAGS) -cpu 1 $(SIMULATED)

# Tests that take minutes are behind the build tag `long`.
vet:
	go vet -tags long ./...
	go vet -C $(KUBERNETES) ./...

lint: export PATH := $(PATH):$(shell go env GOPATH)/bin
lint:
	@command -v golangci-lint >/dev/null || go install $(GOLANGCI_LINT)
	env golangci-lint run ./...
	cd $(KUBERNETES) && env golangci-lint run ./...

# FUZZ_TIME is per target: a time, or a count such as 1000x.
fuzz:
	.ci/fuzz $(FUZZ_TIME)

# The long forms of the tests that CI runs short.
soak:
	REPUTE_SOAK=1 go test -count=1 -timeout 60m -v -run TestADayOfChurn ./testnet/sim
	REPUTE_CRASH_KILLS=200 go test -count=1 -timeout 60m -v ./testnet/crash

# Three parties make keys for the real circuit, and the keys prove.
ceremony:
	go test -tags long -count=1 -timeout 60m -v -run TestAFullSizeCeremony ./cmd/repute

# Replaces the frozen fixtures. That is only right while no release has their format.
fixtures:
	REPUTE_FREEZE=1 go test -tags long -vet=off -count=1 -timeout 30m -v -run TestGenerate ./testnet/format1

bench: build
	./repute bench $(ARGS)

# For fewer platforms: make dist PLATFORMS=linux/amd64
dist:
	go run ./testnet/dist -out "$(DIST_DIR)" $(PLATFORMS)

include testnet/testnet.mk
