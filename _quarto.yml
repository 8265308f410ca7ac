# Paths are relative to nbs/, where `python3 dev.py site` copies this file.
project:
  type: website
  output-dir: _docs

format:
  html:
    theme: litera
    css: styles.css
    toc: true

website:
  title: spectest
  page-navigation: true
  sidebar:
    style: docked
    search: true
    contents:
      - href: index.ipynb
        text: Overview
      - compatibility.ipynb
      - section: check
        contents: diagnosis/*.ipynb
      - section: Papers
        contents: papers/*.ipynb
      - section: Null models
        contents: models/*.ipynb
      - section: Inference
        contents:
          - inference/arguments.ipynb
          - inference/problem.ipynb
          - inference/resampling.ipynb
          - inference/wild.ipynb
          - inference/dependent.ipynb
          - inference/within_cell.ipynb
          - inference/reselection.ipynb
          - inference/calibration.ipynb
          - inference/edgeworth.ipynb
          - inference/directions.ipynb
          - inference/result.ipynb
          - inference/plots.ipynb
          - inference/profiles.ipynb
      - section: Smoothing
        contents:
          - smoothing/kernels.ipynb
          - smoothing/cells.ipynb
          - smoothing/space.ipynb
          - smoothing/pairs.ipynb
          - smoothing/tiles.ipynb
          - smoothing/axes.ipynb
          - smoothing/grid.ipynb
          - smoothing/strategies.ipynb
          - smoothing/sums.ipynb
          - smoothing/cross_validation.ipynb
          - smoothing/search.ipynb
          - smoothing/large.ipynb
          - smoothing/bandwidth.ipynb
          - smoothing/local_linear.ipynb
          - smoothing/constants.ipynb
          - smoothing/dominance.ipynb
          - smoothing/blocks.ipynb
          - smoothing/boxes.ipynb
      - section: Data
        contents:
          - data/columns.ipynb
          - data/labels.ipynb
          - data/variables.ipynb
          - data/formulas.ipynb
          - data/expansion.ipynb
          - data/sample.ipynb
          - data/arrays.ipynb
          - data/datasets.ipynb
      - section: Files
        contents:
          - data/files.ipynb
          - data/decoding.ipynb
          - data/delimited.ipynb
          - data/workbooks.ipynb
          - data/grids.ipynb
          - data/text_values.ipynb
          - data/grid_values.ipynb
          - data/typed_files.ipynb
      - section: Foundations
        contents:
          - base/errors.ipynb
          - base/interrupts.ipynb
          - base/threads.ipynb
          - base/progress.ipynb
          - base/checkpoints.ipynb
      - section: Studies
        contents:
          - simulation.ipynb
          - tables.ipynb
      - section: Evidence
        contents: replications/*.ipynb
      - cli.ipynb
      - base/limits.ipynb
      - benchmarks.ipynb
      - contributing.ipynb
