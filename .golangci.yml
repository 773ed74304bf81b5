version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard
  enable:
  - asciicheck
  - bidichk
  - bodyclose
  - copyloopvar
  - depguard
  - durationcheck
  - errname
  - errorlint
  - exptostd
  - ginkgolinter
  - gocheckcompilerdirectives
  - gocritic
  - gocyclo
  - intrange
  - loggercheck
  - makezero
  - mirror
  - misspell
  - modernize
  - nakedret
  - nilerr
  - nilnesserr
  - noctx
  - nolintlint
  - reassign
  - revive
  - thelper
  - unconvert
  - unparam
  - usestdlibvars
  - usetesting
  - wastedassign
  settings:
    depguard:
      rules:
        algorithms:
          files:
          - "**/internal/{decimal,dwave,limits,network,qubo,solver}/**"
          deny:
          - pkg: k8s.io
            desc: algorithms do not depend on Kubernetes
          - pkg: sigs.k8s.io
            desc: algorithms do not depend on Kubernetes
          - pkg: github.com/steiner-operator/steiner/api
            desc: algorithms do not depend on Kubernetes
          - pkg: github.com/steiner-operator/steiner/internal/pipeline
            desc: the pipeline calls the algorithms, not the reverse
    gocyclo:
      min-complexity: 25
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      dot-import-whitelist:
      - github.com/onsi/ginkgo/v2
      - github.com/onsi/gomega
      - github.com/mmcloughlin/avo/build
      - github.com/mmcloughlin/avo/operand
      - github.com/mmcloughlin/avo/reg
  exclusions:
    presets:
    - std-error-handling
    rules:
    # staticcheck checks these, with the list above.
    - linters: [revive]
      text: "^dot-imports:"

formatters:
  enable:
  - gofmt
  - goimports
  settings:
    goimports:
      local-prefixes:
      - github.com/steiner-operator/steiner

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
