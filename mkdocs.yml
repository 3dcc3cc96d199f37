site_name: hospsim
site_description: A fast simulator of infection in hospitals
site_dir: build/manual
use_directory_urls: false  # so that the built pages also open from a disk

nav:
  - Home: index.md
  - What it is fit to decide: fitness.md
  - Terms: terms.md
  - Tutorials:
      - In the browser: app.md
      - In Python: python.md
      - On the command line: tutorial.md
  - How to:
      - Describe a hospital and a policy: scenarios.md
      - Read your own files: files.md
      - Add waves and viruses: pathogens.md
      - Run, compare and sweep: experiments.md
      - Price policies and choose a package: costs.md
      - Fit a hospital to data: calibration.md
      - Forecast the coming weeks: forecast.md
  - Models:
      - The present-day hospital: winter.md
      - Ward controls: controls.md
      - The hospital engine: engine.md
      - Published models:
          - England: england.md
          - Masking: masking.md
          - Utrecht: utrecht.md
          - Bristol: bristol.md
          - Two variants: two-variant.md
      - Validation: validation.md
  - Reference:
      - Python API: api.md
      - Parameters: parameters.md
      - Results and reports: results.md
      - Limits on size: limits.md
      - Your machine: systems.md
      - Speed: speed.md
      - Architecture: architecture.md

theme:
  name: material
  font: false  # The theme would fetch its fonts from the internet.
  features: [navigation.sections, navigation.footer]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            line_length: 80
            members_order: source
            filters: ["!^_"]
            docstring_section_style: list
