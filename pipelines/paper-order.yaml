# The two functions that the paper's own order of calculation goes through:
# the broadening G(K,tau;Q,s), and the kernel f_x(K;s;nu,t) that starts from it at t = s.
version: 1

parameters:
  rate: yukawa
  n0L: 5
  x: 1
  K: 2

stages:
  g:
    kind: paper_g
    output: g
    parameters:
      tau: 1
      s: [1, 0.75, 0.5, 0]
      Q: {from: 0, to: 6, count: 121}
  g-plot: {kind: plot, inputs: [g], output: g}

  f:
    kind: paper_f
    output: f
    parameters:
      s: 0.75
      t: [0.75, 0.5, 0]
      nu: {from: 0, to: 6, count: 121}
  f-plot: {kind: plot, inputs: [f], output: f}
