site_name: nashload
site_description: Selfish load balancing in Python, with exact answers
use_directory_urls: false  # so that site/index.html opens from the disk
exclude_docs: "*.py"
hooks: [docs/hooks.py]
extra_css: [style.css]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    primary: blue grey
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            filters: ["!^_"]
            heading_level: 3
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.snippets: {check_paths: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}
validation:
  anchors: warn
  omitted_files: warn
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - For engineers:
      - Use your own trace: own-trace.md
      - Ask about your cluster: operators.md
      - Advice for a batch of jobs: explain.md
      - Shard a test suite: shards.md
  - For researchers and teachers:
      - Change the game: variants.md
      - Latency functions: congestion.md
      - Tasks that arrive: arrivals.md
      - Other costs and mixed profiles: objectives.md
      - The optimum: solver.md
      - Equilibria: equilibria.md
      - Other equilibria: concepts.md
      - Where the dynamics end: reach.md
      - Write your own agent: own-agent.md
      - Sweep, also on a cluster: sweeps.md
      - Draw figures: figures.md
      - Watch it live: dashboard.md
  - Theory:
      - The paper: theory.md
      - Two bounds beyond it: proofs.md
      - Hunting for large ratios: hunting.md
      - Textbook examples: textbook.md
  - Reference:
      - Public interface: reference.md
      - Docstrings: api.md
      - Dynamics: dynamics.md
      - Scenarios: scenarios.md
      - Formats and limits: formats.md
      - Performance: performance.md
  - For maintainers:
      - Architecture: architecture.md
      - How optima are proven: optimum-methods.md
      - The makespan: makespan.md
      - Approximation schemes: approximation.md
      - How equilibria are found: equilibrium-methods.md
