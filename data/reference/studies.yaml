# The built-in Monte Carlo studies, in the format of the `studies` setting. A list holds a
# parameter's value at each level 0, 1, ... Tests about a given axis use (1, 0, ..., 0).
simulations:
  unspecified_s2:
    title: Unspecified axis on the 2-sphere
    dimension: 3
    sample_sizes: [100, 200]
    tests: [u-sc, u-loc, u-hyb]
    null_tests: [s-sc, s-loc, s-hyb, LV, KU]
    alternatives:
      tangent_elliptical:
        family: tangent_elliptical
        eta: 2
        tilt: &misspecified -0.7853981633974483 # the true axis is (1, -1, 0)/√2
        ratio: &ratio [1, 1.5, 2, 2.5, 3, 3.5]
      tangent_vmf: {family: tangent_vmf, eta: 2, tilt: *misspecified, kappa: [0, 1, 2, 3, 4, 5]}
  specified_s2:
    title: Specified axis on the 2-sphere
    dimension: 3
    sample_sizes: [100, 200]
    tests: &on_s2 [s-sc, s-loc, s-hyb, LV, KU, u-sc, u-loc, u-hyb]
    alternatives:
      tangent_elliptical: &elliptical {family: tangent_elliptical, eta: 5, ratio: *ratio}
      tangent_vmf: &skewed {family: tangent_vmf, eta: 5, kappa: [0, 1/6, 2/6, 3/6, 4/6, 5/6]}
      fisher_bingham: {family: fisher_bingham, eta: 2, ovalness: [0, 0.5, 1, 1.5, 2, 2.5]}
  specified_s3:
    title: Specified axis on the 3-sphere
    dimension: 4
    sample_sizes: [100, 200]
    tests: [s-sc, s-loc, s-hyb, s-hybF, LV, GI, u-sc, u-loc, u-hyb, u-hybF]
    alternatives:
      tangent_elliptical: *elliptical
      tangent_vmf: {family: tangent_vmf, eta: 5, kappa: [0, 1/8, 2/8, 3/8, 4/8, 5/8]}
  mixtures_s2:
    title: Mixtures on the 2-sphere
    dimension: 3
    sample_sizes: [100, 200]
    tests: *on_s2
    alternatives:
      vmf_mixture:
        family: mixture
        components:
          - {family: vmf, eta: 5}
          - {family: vmf, eta: 5, tilt: [0, 1/40, 2/40, 3/40, 4/40, 5/40]}
      tangent_mixture: {family: mixture, components: [*skewed, *elliptical]}

# Not in the paper: checks of its limit theorems.
theory:
  local:
    title: Local alternatives
    dimension: 3
    sample_sizes: [1600]
    tests: [s-sc, s-loc, s-hyb, s-hybF, u-sc, u-loc, u-hyb]
    alternatives:
      # With √n = 40, these are L = diag(level, -level) and k = level.
      tangent_elliptical:
        family: tangent_elliptical
        eta: 5
        ratio: [1, 41/39, 42/38, 43/37, 44/36, 45/35]
      tangent_vmf: {family: tangent_vmf, eta: 5, kappa: [0, 1/40, 2/40, 3/40, 4/40, 5/40]}
  high_dimensional:
    title: High dimensions
    dimension: 100
    sample_sizes: [25, 100]
    tests: [hd-sc, hd-loc, hd-hyb]
    alternatives:
      vmf: {family: vmf, eta: 20}
