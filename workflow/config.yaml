# The defaults. To change some, put them in a file of your own: axisym run --config FILE.
# docs/configuration.md describes each key, and config.schema.yaml checks it.
seed: 2020
replications: 5000
points_per_job: 50000000 # the size of a simulation job; no count depends on it

catalogue: dpd
cycles: [22, 23]
cycle_starts: {} # for example {26: 2030-01}
catalogues: {} # for example {mine: {file: groups.csv}}
robustness: {terms: null, east_limb: 60, least_area: 10}
selections: {} # for example {north: {catalogue: srs, cycle: 25, hemisphere: north}}

studies: {} # see docs/performance.md

mirror: null
offline: false
strict: false
refresh: false
accept_other_editions: false
addresses: {} # for example {NOAA: ["https://example.org/g{year}.txt"]}
download: {timeout: 20, retries: 2, backoff: 1}
daily_reports: {every_day: false, pause: 0.1}
