# A starter study. Edit a number and run it again: only what depends on it is recomputed.
#
#   antenna run starter.yaml     writes out/study.csv, .parquet, .pdf, .svg and .png
#   antenna plan starter.yaml    says what a run would compute, and why
version: 1

# Each parameter is a value, a list or a range. Lists sweep as a product.
parameters:
  rate: yukawa      # or htl, {table: FILE}
  method: full      # or glv, glv_strict
  profile: brick    # or {power_law: {t0: 0.1, exponent: 1}}, {table: FILE}
  n0L: [1, 5]       # the opacity
  Rc: 1             # the opening angle over 2/(mu L)
  x: 0.5            # the gluon's energy over mu^2 L/2
  theta_over_dn: {from: 0.1, to: 10, count: 200, scale: log}
  alpha_s: 0.3
  tolerance: 1.0e-3 # the error allowed, relative to the largest term
  # For physical units give mu_GeV and L_fm. Then omega_GeV may replace x,
  # dn_rad may replace Rc, and theta_rad may replace theta_over_dn.

# To pair lists instead of crossing them:
# in_step: [n0L, Rc]

# To compare named settings:
# cases:
#   resummed: {method: full}
#   first order: {method: glv}

stages:
  # `output` names a stage's files. It gets the solver's stages by itself, and `plan` lists them.
  spectrum: {kind: spectrum, output: study}

  # Whatever is swept gets a colour or a line style by itself.
  plot:
    kind: plot
    inputs: [spectrum]
    output: study
    # columns: n0L
    # ratio: {column: n0L, to: 1}
