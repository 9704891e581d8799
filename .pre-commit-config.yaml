# `make hooks` turns these on. The Python tools are those in .venv, which `make lint` runs too, so
# their versions are set in one place: the lint group in pyproject.toml.
minimum_pre_commit_version: "3.0"
# These are records and data, whose bytes must not change.
exclude: ^(tests/stored/|tests/cli/interface\.txt$|wfst_st/demo/data/)
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, pyi, markdown]
        require_serial: true
      - id: clang-format
        name: clang-format
        entry: clang-format -i
        language: python
        # Its output changes between major versions.
        additional_dependencies: ["clang-format>=23,<24"]
        files: \.(cpp|h)$
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^(wfst_st|tools|recipes/utils)/.*\.pyi?$|^pyproject\.toml$
        pass_filenames: false
      - id: import-layers
        name: import layers
        entry: .venv/bin/lint-imports --no-cache
        language: system
        files: ^wfst_st/.*\.py$|^pyproject\.toml$
        pass_filenames: false
