# The manual's navigation. A page in docs/ that is missing here fails the build.
root: README
subtrees:
  - caption: For students
    entries:
      - file: docs/tour
      - file: docs/stage
      - file: docs/outcomes
      - file: docs/glossary
  - caption: For teachers
    entries:
      - file: docs/teaching
      - file: docs/writing
      - file: docs/rules
      - file: docs/groups
  - caption: For researchers
    entries:
      - file: docs/tutorial
      - file: docs/gallery
      - file: docs/files
      - file: docs/fitting
      - file: docs/your-data
      - file: docs/sweeps
      - file: docs/reference
      - file: docs/api
  - caption: The models
    entries:
      - {file: docs/contagion, title: Contagion}
      - {file: docs/investors, title: Investors}
      - {file: docs/school, title: School}
      - {file: docs/market, title: Market}
      - file: docs/sources
  - caption: For hosts
    entries:
      - file: docs/hosting
      - file: docs/publishing
      - file: docs/benchmarks
  - caption: For contributors
    entries:
      - file: CONTRIBUTING
      - file: docs/architecture
      - file: CHANGELOG
