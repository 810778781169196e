# The study of levels. `Setting` in src/axisym/simulation/level_designs.py explains the keys.
symmetric_shapes: [unimodal, tight, bipolar, narrow_girdle, weak_unimodal, girdle, two_bands,
                   small_circle, two_rings]

# Each symmetric shape is measured at every one of these settings.
settings:
  - {n: 20, share: 0.08, axis: given, also: [omnibus]}
  - {n: 10, share: 0.04}
  - {n: 30, share: 0.04}
  - {n: 200, share: 0.04}
  - {n: 20, share: 0.04, axial: true}
  - {n: 200, share: 0.04, axial: true}
  - {n: 20, share: 0.02, p: 4}
  - {n: 50, share: 0.02, p: 10}
  - {n: 20, share: 0.02, also: [], method: monte_carlo}
  - {n: 200, share: 0.04, axis: mean, also: []}
  - {n: 200, share: 0.04, axis: pca, also: []}

# These symmetric data mislead a naive test. Each is measured as arrows and as lines.
misleading:
  rounded_tight: {n: 200, share: 0.09, also: [omnibus]}
  rounded_coarse: {n: 200, share: 0.09, also: [omnibus]}
  wild_points: {n: 100, share: 0.09}
  cluster_in_girdle: {n: 300, share: 0.09}
  cluster_in_background: {n: 300, share: 0.09}
  thin_bands: {n: 1200, share: 0.09}
  listed_twice: {n: 200, share: 0.09}
  three_a_site: {n: 300, share: 0.09}

# These data are not symmetric. Few resamples would understate the power.
asymmetric:
  elliptical_2.5: {n: 100, share: 0.04, also: [omnibus, interval], resamples: 199}
  oval_with_wild_points: {n: 100, share: 0.04, also: [omnibus], resamples: 199}
  skewed: {n: 200, share: 0.04, also: [omnibus], resamples: 199}
  elongated: {n: 100, share: 0.04, also: [omnibus], resamples: 199}
  three_spokes: {n: 100, share: 0.04, also: [omnibus], resamples: 199}
  four_spokes: {n: 100, share: 0.04, also: [omnibus], resamples: 199}
  crossed_ovals: {n: 100, share: 0.04, also: [omnibus], resamples: 199}
