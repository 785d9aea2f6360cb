# An optional site: `make docs`. The pages read as well without it.
site_name: euroalm
site_dir: build/site
strict: true
use_directory_urls: false  # so that it opens from the disk
theme:
  name: readthedocs
  highlightjs: false  # it would load a script from the network
extra_css: [site.css]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Start:
      - Tutorial: start/tutorial.md
      - A study from your files: start/from-your-files.md
      - Notebook: start/notebook.ipynb
  - How to:
      - Run euroalm: how-to/running.md
      - Write a study: how-to/inputs.md
      - Read your files: how-to/files.md
      - Give mortality and lapses: how-to/life-tables.md
      - Describe products: how-to/products.md
      - Keep funds apart: how-to/segregated-funds.md
      - Write your own rules: how-to/own-rules.md
      - Come from SimBEL: how-to/simbel.md
      - Choose a model: how-to/choosing-a-model.md
      - Calibrate: how-to/calibration.md
      - Estimate from history: how-to/estimation.md
      - Validate scenarios: how-to/validation.md
      - Use scenario files: how-to/scenario-files.md
      - Run sensitivities: how-to/sensitivities.md
      - Write the report: how-to/report.md
      - Use closed forms: how-to/closed-forms.md
      - Upgrade: upgrading.md
      - Contribute: contributing.md
  - Explanation:
      - The model of the fund: model.md
      - Assets: explanation/assets.md
      - Annuities: explanation/annuities.md
      - Unit-linked: explanation/unit-linked.md
      - Sampling: explanation/sampling.md
      - P and Q: explanation/p-and-q.md
      - Curves: explanation/curves.md
      - Rate models: explanation/rate-models.md
      - Index models: explanation/index-models.md
      - Credit: explanation/credit.md
      - Inflation: explanation/inflation.md
      - The SCR: explanation/scr.md
      - Own funds: explanation/own-funds.md
      - The outlook: explanation/outlook.md
      - The demo: explanation/market.md
      - The source papers: explanation/reproduction.md
      - Architecture: architecture.md
  - Reference:
      - Study keys: reference/keys.md
      - Tables: reference/tables.md
      - Commands: reference/commands.md
      - Outputs: reference/outputs.md
      - The lines of trace: reference/trace.md
      - Python: reference/python.md
      - The generator: reference/esg.md
      - Figures: reference/figures.md
      - Closed forms: reference/closed-forms.md
      - Performance: reference/performance.md
      - Glossary: reference/glossary.md
