# Jets in Pb+Pb at 5.02 TeV, beside the LHC's measurements. Each file of data names its source.
# One number is fitted: alpha_s, to ATLAS's R_AA in 0-10%. examples/fit_lhc.py does that. All else is predicted.
version: 1

parameters:
  profile: {glauber: {nucleus: Pb, centrality: 0-10}}
  paths: 128                 # the bands are the sampling error; more paths reuse these
  tolerance: 0.01            # on each path
  rate: htl
  alpha_s: 0.1886
  elastic: true
  cone_rad: 0.4
  omega_min_GeV: 0.5         # about the gluon's thermal mass
  omega_max_GeV: 100         # and lower where jets are softer than that

anchors:
  atlas_bins: &atlas_bins [100, 112, 125, 141, 158, 177, 199, 223, 251, 281, 316, 354, 398, 501, 630, 999]
  by_pT: &by_pT
    kind: plot
    x: {column: pT_GeV, scale: log}
    y: {column: R_AA, range: [0, 1.15]}
    panel_size: [330, 220]
  atlas: &atlas {table: data/atlas-raa.txt, name: ATLAS, columns: [1, 3], x_errors: 2, errors: 4}

stages:
  centrality-per-path:
    kind: raa
    cases:
      0–10%: {pT_bins_GeV: *atlas_bins}
      10–20%:
        profile: {glauber: {nucleus: Pb, centrality: 10-20}}
        pT_bins_GeV: [100, 112, 125, 141, 158, 177, 199, 223, 251, 281, 316, 398, 630]
      20–30%:
        profile: {glauber: {nucleus: Pb, centrality: 20-30}}
        pT_bins_GeV: [79, 89, 100, 112, 125, 141, 158, 177, 199, 223, 251, 281, 316, 398, 630]
      30–40%:
        profile: {glauber: {nucleus: Pb, centrality: 30-40}}
        pT_bins_GeV: [79, 89, 100, 112, 125, 141, 158, 177, 199, 223, 251, 316, 398, 630]
      40–50%:
        profile: {glauber: {nucleus: Pb, centrality: 40-50}}
        pT_bins_GeV: [50, 56, 63, 70, 79, 89, 100, 112, 125, 141, 158, 177, 199, 251, 398]
  centrality: {kind: average, inputs: [centrality-per-path], output: lhc-centrality}
  lhc-centrality:
    <<: *by_pT
    inputs: [centrality]
    title: 'Pb+Pb at 5.02 TeV,  {cone_rad},  {paths}'
    colour: case
    legend: right
    y: {column: R_AA, range: [0.3, 1]}
    ratio: {to: overlay, label: model/data, range: [0.7, 1.3]}
    overlay:
      - {<<: *atlas, block: 1, where: {case: 0–10%}}
      - {<<: *atlas, block: 2, where: {case: 10–20%}}
      - {<<: *atlas, block: 3, where: {case: 20–30%}}
      - {<<: *atlas, block: 4, where: {case: 30–40%}}
      - {<<: *atlas, block: 5, where: {case: 40–50%}}

  soft-per-path:
    kind: raa
    parameters: {cone_rad: [0.2, 0.4], omega_max_GeV: 40, pT_bins_GeV: [40, 50, 60, 70, 80, 100, 120, 140]}
  soft: {kind: average, inputs: [soft-per-path], output: lhc-soft}
  lhc-soft:
    <<: *by_pT
    inputs: [soft]
    title: '{profile} at 5.02 TeV,  {paths}'
    x: pT_GeV
    columns: cone_rad
    panel_size: [220, 170]
    overlay:
      - &alice {<<: *atlas, table: data/alice-raa.txt, name: ALICE, block: 1, where: {cone_rad: 0.2}}
      - {<<: *alice, block: 2, where: {cone_rad: 0.4}}

  radius-per-path:
    kind: raa
    parameters:
      profile: {glauber: {nucleus: Pb, centrality: [0-10, 10-30]}}
      cone_rad: [0.2, 0.3, 0.4, 0.6, 0.8, 1]
      pT_bins_GeV: [400, 500, 1000]
  radius: {kind: average, inputs: [radius-per-path], output: lhc-radius}
  lhc-radius:
    <<: *by_pT
    inputs: [radius]
    title: 'Pb+Pb at 5.02 TeV,  {paths}'
    x: {column: cone_rad, label: 'jet radius $R$', scale: linear, range: [0.1, 1.1]}
    columns: profile
    colour: pT_GeV
    labels: {pT_GeV: {450: 400–500 GeV, 750: 500–1000 GeV}}
    panel_size: [220, 170]
    overlay:
      - &cms {table: data/cms-raa.txt, name: CMS, columns: [1, 2], errors: 3, block: 1, where: {profile: Pb+Pb 0-10%, pT_GeV: 450}}
      - {<<: *cms, block: 2, where: {profile: Pb+Pb 0-10%, pT_GeV: 750}}
      - {<<: *cms, block: 3, where: {profile: Pb+Pb 10-30%, pT_GeV: 450}}
      - {<<: *cms, block: 4, where: {profile: Pb+Pb 10-30%, pT_GeV: 750}}

  groomed-per-path:
    kind: groomed_radius
    parameters:
      pT_bins_GeV: [158, 200, 315, 501]
      rg_bins_rad: [0.003, 0.00418, 0.00632, 0.00957, 0.0145, 0.0219, 0.0332, 0.0503, 0.0761, 0.115, 0.175, 0.264, 0.4]
  groomed: {kind: average, inputs: [groomed-per-path], output: lhc-groomed}
  lhc-groomed:
    <<: *by_pT
    inputs: [groomed]
    title: '{profile} at 5.02 TeV,  {cone_rad},  {z_cut},  {paths}'
    x: {column: rg_rad, scale: log}
    columns: pT_GeV
    labels: {pT_GeV: {179: 158–200 GeV, 257.5: 200–315 GeV, 408: 315–501 GeV}}
    panel_size: [170, 170]
    overlay:
      - &groomed {<<: *atlas, table: data/atlas-groomed.txt, name: ATLAS (second hand), block: 1, where: {pT_GeV: 179}}
      - {<<: *groomed, block: 2, where: {pT_GeV: 257.5}}
      - {<<: *groomed, block: 3, where: {pT_GeV: 408}}

  v2-per-path:
    kind: raa
    parameters:
      profile: {glauber: {nucleus: Pb, centrality: [0-5, 5-10, 20-40]}}
      cone_rad: 0.2
      omega_max_GeV: 70
      pT_bins_GeV: [71, 79, 89, 100, 126, 158, 200, 251, 316, 398]
  v2: {kind: average, inputs: [v2-per-path], parameters: {directions: 1}, output: lhc-v2}
  lhc-v2:
    <<: *by_pT
    inputs: [v2]
    title: 'Pb+Pb at 5.02 TeV,  {cone_rad},  {paths}'
    y: {column: v2, range: [-0.03, 0.07]}
    marks: {y: 0}
    columns: profile
    panel_size: [170, 170]
    overlay:
      - &v2 {<<: *atlas, table: data/atlas-v2.txt, block: 1, where: {profile: Pb+Pb 0-5%}}
      - {<<: *v2, block: 2, where: {profile: Pb+Pb 5-10%}}
      - {<<: *v2, block: 3, where: {profile: Pb+Pb 20-40%}}

  # Each rate has its own fitted alpha_s. The kinds of coherence share HTL's, on fewer paths, as antennas are slow.
  models-per-path:
    kind: raa
    parameters: {pT_bins_GeV: *atlas_bins}
    cases:
      HTL: {}
      Yukawa: {rate: yukawa, alpha_s: 0.1885}
      matched oscillator: {rate: oscillator, qhat_GeV2_per_fm: {match: htl}, alpha_s: 0.1966}
      HTL at first order: {method: glv, alpha_s: 0.1775}
      sharp: {paths: 16}
      from antennas: {paths: 16, coherence: antenna}
      total: {paths: 16, coherence: total}
  models: {kind: average, inputs: [models-per-path], output: lhc-models}
  lhc-models:
    <<: *by_pT
    inputs: [models]
    title: '{profile} at 5.02 TeV,  {cone_rad},  sampling error shaded'
    y: {column: R_AA, range: [0.3, 1]}
    colour: case
    line: {by: case, styles: [solid, dashed, dash_dotted, dotted, solid, dashed, dash_dotted]}
    labels:
      case:
        HTL: 'HTL,  $\alpha_s=0.189$'
        Yukawa: 'Yukawa,  $0.189$'
        matched oscillator: 'matched oscillator,  $0.197$'
        HTL at first order: 'HTL at first order,  $0.178$'
        sharp: 'resolved beyond $\theta_d$'
        from antennas: 'resolved as antennas are'
        total: 'never resolved'
    panels:
      - {title: 'rates, each with its own $\alpha_s$', where: {case: [HTL, Yukawa, matched oscillator, HTL at first order]}}
      - {title: 'colour coherence, on fewer paths', where: {case: [sharp, from antennas, total]}}
    legend: right
    panel_size: [220, 190]
    overlay: {<<: *atlas, block: 1}
