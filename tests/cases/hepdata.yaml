# A made-up table in the format of HEPData. hepdata.csv is the same table as the site's converter writes it.
independent_variables:
- header: {name: '$p_{\rm T}$', units: GeV}
  values:
  - {low: 0.1, high: 0.3}
  - {low: 0.3, high: 0.5}
  - {low: 0.5, high: 0.9, value: 0.6}
dependent_variables:
- header: {name: '$R_{AA}$'}
  qualifiers:
  - {name: SQRT(S), units: GeV, value: 5020}
  - {name: centrality, value: 0-10%}
  values:
  - {value: 2, errors: [{symerror: 0.3, label: stat}, {symerror: 20%, label: "sys,<b>"}]}
  - {value: '-'}
  - value: 1
    errors:
    - {asymerror: {plus: -0.3, minus: 0.5}, label: stat}
    - {asymerror: {plus: '', minus: -0.4}, label: "sys,<b>"}
- header: {name: '$R_{AA}$'}
  qualifiers:
  - {name: SQRT(S), units: GeV, value: 5020}
  - {name: centrality, value: 10-30%}
  values:
  - {value: 3, errors: [{symerror: 1.0e-1}]}
  - {value: 3}
  - {value: 3}
