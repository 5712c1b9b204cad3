# The quick checks, run on the files in each commit. `scripts/lint` runs these and the slower ones.
# To turn them on, run `scripts/tool pre-commit install`.
# The hooks use the versions in requirements/lint.txt and package-lock.json, so they agree with CI.
repos:
  - repo: local
    hooks:
      - id: format
        name: Format Python, templates, JavaScript and CSS
        language: system
        entry: scripts/format
        require_serial: true
      - id: ruff
        name: Lint Python
        language: system
        entry: scripts/tool ruff check
        types: [python]
        require_serial: true
      - id: codespell
        name: Check for US spelling
        language: system
        entry: scripts/tool codespell
        types: [text]
        require_serial: true
