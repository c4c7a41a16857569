version: "2"
run:
  tests: true
  build-tags: [long]
  timeout: 15m
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
  exclusions:
    presets: [std-error-handling]
  settings:
    depguard:
      # Imports point one way: cmd, testnet, node, challenge, reputation, chain,
      # then store and pow. p2p stands apart and is joined to the rest in node.
      rules:
        testnet:
          files: ["${base-path}/testnet/*.go", "${base-path}/testnet/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: testnet must not import cmd}
        node:
          files: ["${base-path}/node/*.go", "${base-path}/node/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: node must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: node must not import testnet}
        challenge:
          files: ["${base-path}/challenge/*.go", "${base-path}/challenge/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: challenge must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: challenge must not import testnet}
            - {pkg: github.com/repute-net/repute/node, desc: challenge must not import node}
            - {pkg: github.com/repute-net/repute/p2p, desc: challenge must not import p2p}
        reputation:
          files: ["${base-path}/reputation/*.go", "${base-path}/reputation/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: reputation must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: reputation must not import testnet}
            - {pkg: github.com/repute-net/repute/node, desc: reputation must not import node}
            - {pkg: github.com/repute-net/repute/challenge, desc: reputation must not import challenge}
            - {pkg: github.com/repute-net/repute/p2p, desc: reputation must not import p2p}
        chain:
          files: ["${base-path}/chain/*.go", "${base-path}/chain/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: chain must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: chain must not import testnet}
            - {pkg: github.com/repute-net/repute/node, desc: chain must not import node}
            - {pkg: github.com/repute-net/repute/challenge, desc: chain must not import challenge}
            - {pkg: github.com/repute-net/repute/reputation, desc: chain must not import reputation}
            - {pkg: github.com/repute-net/repute/p2p, desc: chain must not import p2p}
        store:
          files: ["${base-path}/store/*.go", "${base-path}/store/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: store must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: store must not import testnet}
            - {pkg: github.com/repute-net/repute/node, desc: store must not import node}
            - {pkg: github.com/repute-net/repute/challenge, desc: store must not import challenge}
            - {pkg: github.com/repute-net/repute/reputation, desc: store must not import reputation}
            - {pkg: github.com/repute-net/repute/chain, desc: store must not import chain}
            - {pkg: github.com/repute-net/repute/pow, desc: store must not import pow}
            - {pkg: github.com/repute-net/repute/p2p, desc: store must not import p2p}
        pow:
          files: ["${base-path}/pow/*.go", "${base-path}/pow/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: pow must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: pow must not import testnet}
            - {pkg: github.com/repute-net/repute/node, desc: pow must not import node}
            - {pkg: github.com/repute-net/repute/challenge, desc: pow must not import challenge}
            - {pkg: github.com/repute-net/repute/reputation, desc: pow must not import reputation}
            - {pkg: github.com/repute-net/repute/chain, desc: pow must not import chain}
            - {pkg: github.com/repute-net/repute/store, desc: pow must not import store}
            - {pkg: github.com/repute-net/repute/p2p, desc: pow must not import p2p}
        p2p:
          files: ["${base-path}/p2p/*.go", "${base-path}/p2p/**/*.go"]
          deny:
            - {pkg: github.com/repute-net/repute/cmd, desc: p2p must not import cmd}
            - {pkg: github.com/repute-net/repute/testnet, desc: p2p must not import testnet}
            - {pkg: github.com/repute-net/repute/node, desc: p2p must not import node}
            - {pkg: github.com/repute-net/repute/challenge, desc: p2p must not import challenge}
            - {pkg: github.com/repute-net/repute/reputation, desc: p2p must not import reputation}
            - {pkg: github.com/repute-net/repute/chain, desc: p2p must not import chain}
            - {pkg: github.com/repute-net/repute/store, desc: p2p must not import store}
            - {pkg: github.com/repute-net/repute/pow, desc: p2p must not import pow}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/repute-net/repute]
