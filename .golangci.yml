version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
  settings:
    errcheck:
      exclude-functions:
        # Deferred as a safety net; the error that matters comes from Commit or Err.
        - (*database/sql.Tx).Rollback
        - (*github.com/jmoiron/sqlx.Tx).Rollback
    nolintlint:
      require-explanation: true
      require-specific: true
    rowserrcheck:
      packages:
        - github.com/jmoiron/sqlx
  exclusions:
    presets:
      # A comment is written where it has a reason or a promise to give, not for every exported name.
      - comments
      - std-error-handling
    rules:
      # PostgreSQL's and Potluck's names keep their capitals at the start of a message.
      - linters: [revive, staticcheck]
        text: "error-strings|ST1005"
        source: '"(PostgreSQL|Potluck)'

formatters:
  enable:
    - gofmt
    - gci
  settings:
    gci:
      sections: [standard, default, localmodule]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
