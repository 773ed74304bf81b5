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
