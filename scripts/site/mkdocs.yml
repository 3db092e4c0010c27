site_name: lattice-tui
docs_dir: ../../docs
site_dir: ../../site
use_directory_urls: false  # so that it opens from a folder, with no server
hooks: [pages.py]

theme:
  name: material
  font: false  # nothing is fetched from elsewhere
  features: [content.code.copy, navigation.sections, navigation.footer, toc.follow]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - attr_list
  - tables
  - pymdownx.superfences
  - pymdownx.highlight
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../..]
          options:
            docstring_style: numpy
            docstring_section_style: list
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            line_length: 80
            inherited_members: true

nav:
  - Home: index.md
  - Start: [tutorial.md, install.md, gallery.md]
  - Use: [ui.md, command-line.md, python.md, models.md, chains.md, input-files.md, sweeps.md, trust.md]
  - Understand: [theory.md, methods.md, file-format.md, performance.md, glossary.md]
  - Reference: [reference/lattice_tui.md, reference/analysis.md, reference/figures.md, reference/kernels.md, reference/results.md]
  - Develop: [architecture.md, contributing.md]
