# An example study in physical units: how much do the rate and the expansion matter?
# Three named cases are compared, with their ratio to the first beneath.
version: 1

parameters:
  T_GeV: 0.3
  mD_GeV: 0.7
  L_fm: 4
  alpha_s: 0.3
  dn_rad: 0.2
  omega_GeV: [1, 5]
  theta_rad: {from: 0.21, to: 1, count: 100, scale: log}

cases:
  Yukawa: {rate: yukawa}
  HTL: {rate: htl}
  HTL, expanding: {rate: htl, profile: {power_law: {t0: 0.15, exponent: 1}}}

stages:
  spectrum: {kind: spectrum, output: media}
  plot:
    kind: plot
    inputs: [spectrum]
    output: media
    x: {column: theta_rad, scale: log}
    columns: omega_GeV
    colour: case
    line: case
    ratio: {column: case, to: Yukawa}
