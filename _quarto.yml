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
    collapse-level: 1
    contents:
      - href: index.ipynb
        text: Overview
      - section: Tutorials
        contents:
          - tutorials/getting_started.ipynb
          - tutorials/wages.ipynb
          - tutorials/options.ipynb
      - section: Guide
        contents:
          - guide/choosing.ipynb
          - guide/reference.ipynb
          - guide/notation.ipynb
          - inference/arguments.ipynb
          - inference/result.ipynb
          - compatibility.ipynb
          - data/files.ipynb
          - data/datasets.ipynb
          - cli.ipynb
          - simulation.ipynb
          - base/limits.ipynb
          - guide/from_np.ipynb
          - guide/from_spetestnp.ipynb
          - guide/from_statsmodels.ipynb
      - section: Course
        contents:
          - course/reset.ipynb
          - course/kernel_regression.ipynb
          - course/smoothing_tests.ipynb
          - course/bootstrap.ipynb
          - course/residual_processes.ipynb
          - course/semiparametric.ipynb
          - course/lecturers.ipynb
      - section: check
        contents: diagnosis/*.ipynb
      - section: Papers
        contents: papers/*.ipynb
      - section: Null models
        contents: models/*.ipynb
      - section: Replications
        contents: replications/*.ipynb
      - benchmarks.ipynb
      - section: How it works
        contents:
          - section: Inference
            contents:
              - inference/testable.ipynb
              - inference/problem.ipynb
              - inference/resampling.ipynb
              - inference/wild.ipynb
              - inference/dependent.ipynb
              - inference/within_cell.ipynb
              - inference/reselection.ipynb
              - inference/search_effect.ipynb
              - inference/flat_kernels.ipynb
              - inference/calibration.ipynb
              - inference/edgeworth.ipynb
              - inference/directions.ipynb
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
              - smoothing/higher_order.ipynb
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
              - data/names.ipynb
              - data/arrays.ipynb
          - section: Files
            contents:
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
              - tables.ipynb
              - printed.ipynb
      - contributing.ipynb
      - guide/citing.ipynb
