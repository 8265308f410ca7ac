# The site's configuration. nbs/_quarto.yml includes it, and its paths are
# relative to nbs/.
project:
  output-dir: _docs
  pre-render: python -m tools.hooks before
  post-render: python -m tools.hooks after

# tools/hooks.py replaces this address with a copy inside the site.
html-math-method:
  method: katex
  url: https://cdn.jsdelivr.net/npm/katex@0.16.4/dist/

format:
  html:
    theme: litera
    css: styles.css
    toc: true

website:
  title: spectest
  page-navigation: true
  search:
    location: navbar
    type: overlay
  navbar:
    left:
      - text: Documentation
        href: index.ipynb
      - text: Reference
        href: guide/reference.ipynb
  # No globs: Quarto fails on one that matches nothing, as under nbdev-readme.
  sidebar:
    - id: documentation
      style: docked
      collapse-level: 1
      contents:
        - href: index.ipynb
          text: Overview
        - section: Tutorials
          contents:
            - tutorials/getting_started.ipynb
            - tutorials/wages.ipynb
            - tutorials/panels.ipynb
            - tutorials/options.ipynb
        - section: Guide
          contents:
            - guide/choosing.ipynb
            - diagnosis/check.ipynb
            - diagnosis/focus.ipynb
            - diagnosis/repair.ipynb
            - guide/formulas.ipynb
            - guide/panels.ipynb
            - guide/fitted_models.ipynb
            - guide/your_own_test.ipynb
            - guide/notation.ipynb
            - inference/arguments.ipynb
            - inference/result.ipynb
            - inference/bootstrap_test.ipynb
            - compatibility.ipynb
            - io/files.ipynb
            - io/datasets.ipynb
            - cli.ipynb
            - studies/simulation.ipynb
            - base/limits.ipynb
            - guide/from_np.ipynb
            - guide/from_spetestnp.ipynb
            - guide/from_statsmodels.ipynb
        - section: Papers
          contents:
            - papers/u_statistics.ipynb
            - papers/hsiao_li_racine.ipynb
            - papers/whang.ipynb
            - papers/fan_linton.ipynb
            - papers/ait_sahalia_bickel_stoker.ipynb
            - papers/local_power.ipynb
            - papers/restricted_models.ipynb
            - papers/bickel_ritov_stoker.ipynb
            - papers/hardle_mammen.ipynb
            - papers/bierens.ipynb
            - papers/horowitz_spokoiny.ipynb
            - papers/fan_li.ipynb
            - papers/escanciano.ipynb
            - papers/error_distribution.ipynb
        - section: Course
          contents:
            - course/reset.ipynb
            - course/kernel_regression.ipynb
            - course/smoothing_tests.ipynb
            - course/bootstrap.ipynb
            - course/residual_processes.ipynb
            - course/semiparametric.ipynb
            - course/after_a_rejection.ipynb
            - course/lecturers.ipynb
        - section: Null models
          contents:
            - models/model.ipynb
            - models/linear.ipynb
            - models/glm.ipynb
            - models/iv.ipynb
            - models/quantile.ipynb
            - models/nonlinear.ipynb
            - models/nonparametric.ipynb
            - models/partially_linear.ipynb
            - models/single_index.ipynb
            - models/sieve.ipynb
            - models/estimating_equations.ipynb
            - models/marginal.ipynb
            - models/predicted.ipynb
            - models/biased_fits.ipynb
            - models/outcomes.ipynb
            - models/robust.ipynb
            - models/likelihood.ipynb
            - models/fit.ipynb
            - models/projection.ipynb
            - models/scoring.ipynb
            - models/least_squares.ipynb
            - models/effects.ipynb
            - models/poisson_effects.ipynb
            - models/ties.ipynb
            - models/learners.ipynb
            - models/random_effects.ipynb
        - section: Replications
          contents:
            - replications/size_audit.ipynb
            - replications/audit_groups.ipynb
            - replications/audit_vector.ipynb
            - replications/check.ipynb
            - replications/focus.ipynb
            - replications/many_variables.ipynb
            - replications/misfit.ipynb
            - replications/repair.ipynb
            - replications/audit_quantile.ipynb
            - replications/audit_predicted.ipynb
            - replications/summary.ipynb
            - replications/hsiao_li_racine.ipynb
            - replications/whang.ipynb
            - replications/fan_linton.ipynb
            - replications/ait_sahalia_bickel_stoker.ipynb
            - replications/bickel_ritov_stoker.ipynb
            - replications/tables.ipynb
        - benchmarks.ipynb
        - section: Internals
          contents:
            - section: The parts of check
              contents:
                - diagnosis/along.ipynb
                - diagnosis/caution.ipynb
                - diagnosis/components.ipynb
                - diagnosis/dictionary.ipynb
                - diagnosis/editing.ipynb
                - diagnosis/flexible.ipynb
                - diagnosis/gaps.ipynb
                - diagnosis/held_out.ipynb
                - diagnosis/misfit.ipynb
                - diagnosis/pairs.ipynb
                - diagnosis/places.ipynb
                - diagnosis/report.ipynb
                - diagnosis/scores.ipynb
                - diagnosis/stepwise.ipynb
                - diagnosis/suggestions.ipynb
                - diagnosis/transforms.ipynb
                - diagnosis/trends.ipynb
                - diagnosis/variants.ipynb
                - diagnosis/where.ipynb
            - section: Fitted elsewhere
              contents:
                - adapters/libraries.ipynb
                - adapters/from_statsmodels.ipynb
                - adapters/choices_and_zeros.ipynb
                - adapters/from_pyfixest.ipynb
                - adapters/from_linearmodels.ipynb
                - adapters/fitted_equations.ipynb
                - adapters/robust_fits.ipynb
                - adapters/counts_and_smooths.ipynb
                - adapters/grouped_fits.ipynb
                - adapters/autoregressions.ipynb
                - adapters/nearest.ipynb
                - adapters/fitted_terms.ipynb
                - adapters/fitted_rows.ipynb
            - section: Inference
              contents:
                - inference/setup.ipynb
                - inference/testable.ipynb
                - inference/bootstrap.ipynb
                - inference/precision.ipynb
                - inference/schemes.ipynb
                - inference/wild.ipynb
                - inference/leverage.ipynb
                - inference/clusters.ipynb
                - inference/instruments.ipynb
                - inference/two_way.ipynb
                - inference/dependent.ipynb
                - inference/undeclared.ipynb
                - inference/oversmoothing.ipynb
                - inference/within_cell.ipynb
                - inference/error_draws.ipynb
                - inference/reselection.ipynb
                - inference/flat_kernels.ipynb
                - inference/calibration.ipynb
                - inference/combination.ipynb
                - inference/views.ipynb
                - inference/joint_draws.ipynb
                - inference/edgeworth.ipynb
                - inference/conclusion.ipynb
                - inference/directions.ipynb
                - inference/score_options.ipynb
                - inference/rao.ipynb
                - inference/leave_one_out.ipynb
                - inference/gaussian_process.ipynb
                - inference/profiles.ipynb
            - section: Plots
              contents:
                - plots/figures.ipynb
                - plots/curves.ipynb
                - plots/binned.ipynb
                - plots/maps.ipynb
                - plots/distributions.ipynb
            - section: Smoothing
              contents:
                - smoothing/cross_validation.ipynb
                - smoothing/search.ipynb
                - smoothing/ladder.ipynb
                - smoothing/large.ipynb
                - smoothing/bandwidth.ipynb
                - smoothing/local_linear.ipynb
                - smoothing/higher_order.ipynb
                - smoothing/constants.ipynb
            - section: Sums
              contents:
                - sums/kernels.ipynb
                - sums/cells.ipynb
                - sums/space.ipynb
                - sums/pairs.ipynb
                - sums/tiles.ipynb
                - sums/one_axis.ipynb
                - sums/triangle.ipynb
                - sums/axes.ipynb
                - sums/grid.ipynb
                - sums/strategies.ipynb
                - sums/kernel_sums.ipynb
                - sums/forms.ipynb
                - sums/landmarks.ipynb
                - sums/dominance.ipynb
                - sums/blocks.ipynb
                - sums/boxes.ipynb
            - section: Samples
              contents:
                - sample/columns.ipynb
                - sample/labels.ipynb
                - sample/variables.ipynb
                - sample/formulas.ipynb
                - sample/parts.ipynb
                - sample/groups.ipynb
                - sample/syntax.ipynb
                - sample/misreadings.ipynb
                - sample/expansion.ipynb
                - sample/scope.ipynb
                - sample/operators.ipynb
                - sample/values.ipynb
                - sample/expressions.ipynb
                - sample/factors.ipynb
                - sample/terms.ipynb
                - sample/response.ipynb
                - sample/sample.ipynb
                - sample/names.ipynb
                - sample/arrays.ipynb
            - section: Files
              contents:
                - io/decoding.ipynb
                - io/delimited.ipynb
                - io/workbooks.ipynb
                - io/grids.ipynb
                - io/text_values.ipynb
                - io/grid_values.ipynb
                - io/clean.ipynb
                - io/stored_values.ipynb
                - io/typed_files.ipynb
                - io/spss_sas.ipynb
                - io/r_files.ipynb
            - section: Foundations
              contents:
                - base/arrays.ipynb
                - base/errors.ipynb
                - base/aliases.ipynb
                - base/interrupts.ipynb
                - base/filters.ipynb
                - base/portable.ipynb
                - base/threads.ipynb
                - base/progress.ipynb
                - base/console.ipynb
                - studies/checkpoints.ipynb
        - contributing.ipynb
        - guide/citing.ipynb
        - guide/bibliography.ipynb
    - id: reference
      style: docked
      contents:
        - href: guide/reference.ipynb
          text: Overview
        # tools/reference.py writes these pages.
        - section: Tests
          contents:
            - reference/check.qmd
            - reference/repair.qmd
            - reference/hsiao_li_racine.qmd
            - reference/zheng.qmd
            - reference/fan_linton.qmd
            - reference/horowitz_spokoiny.qmd
            - reference/hardle_mammen.qmd
            - reference/ait_sahalia_bickel_stoker.qmd
            - reference/fan_li.qmd
            - reference/whang.qmd
            - reference/escanciano.qmd
            - reference/bierens.qmd
            - reference/bickel_ritov_stoker.qmd
            - reference/error_test.qmd
            - reference/bootstrap_test.qmd
        - section: Null models
          contents:
            - reference/Linear.qmd
            - reference/GLM.qmd
            - reference/IV.qmd
            - reference/Quantile.qmd
            - reference/Nonlinear.qmd
            - reference/Nonparametric.qmd
            - reference/PartiallyLinear.qmd
            - reference/SingleIndex.qmd
            - reference/Sieve.qmd
            - reference/Predicted.qmd
            - reference/Model.qmd
        - section: Resampling schemes
          contents:
            - reference/Wild.qmd
            - reference/DependentWild.qmd
            - reference/Parametric.qmd
            - reference/WithinCell.qmd
            - reference/Scheme.qmd
        - section: Results and studies
          contents:
            - reference/Result.qmd
            - reference/Report.qmd
            - reference/Misfit.qmd
            - reference/Repaired.qmd
            - reference/simulate.qmd
            - reference/Study.qmd
            - reference/local_power.qmd
        - section: Data and errors
          contents:
            - reference/read_table.qmd
            - reference/datasets.qmd
            - reference/datasets.cps.qmd
            - reference/datasets.spx_options.qmd
            - reference/datasets.volatility_surfaces.qmd
            - reference/InputError.qmd
            - reference/SpecTestWarning.qmd
