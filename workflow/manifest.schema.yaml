# The layout of results/manifest.json. Only what every release has written is required.
$schema: http://json-schema.org/draft-07/schema#
type: object
required: [format_version, finished, code, configuration, seeds, packages, platform, inputs,
           accounting, results]
properties:
  format_version: {type: integer}
  finished: {type: string, format: date-time}
  code:
    type: object
    required: [version, commit, uncommitted_changes, sha256]
    properties:
      version: {type: string}
      sha256: {$ref: "#/definitions/checksum"}
  configuration:
    type: object
    required: [seed, replications, points_per_job, catalogue, cycles, cycle_starts, catalogues,
               robustness, studies, mirror, offline, strict, refresh, accept_other_editions,
               addresses, download]
    properties:
      robustness: {type: object, required: [terms, east_limb, least_area]}
      download: {type: object, required: [timeout, retries, backoff]}
  seeds: {type: object, required: [root, derivation]}
  packages: {type: object, required: [numpy, scipy, pandas, matplotlib, snakemake]}
  platform: {type: object, required: [python, system, architecture, processor]}
  inputs:
    type: object
    propertyNames: {$ref: "#/definitions/path"}
    additionalProperties:
      allOf:
        - $ref: "#/definitions/origin"
        - properties: {sha256: {$ref: "#/definitions/checksum"}}
  accounting:
    type: object
    propertyNames: {$ref: "#/definitions/path"}
    additionalProperties: {type: array, items: {type: object, required: [file, read, kept]}}
  results:
    type: object
    propertyNames: {$ref: "#/definitions/path"}
    additionalProperties: {$ref: "#/definitions/result"}

definitions:
  checksum: {type: string, pattern: '^[0-9a-f]{64}$'}
  # A path must lie inside the run's folder, since `verify` and `export` read it.
  path: {pattern: '^(results|data)(/(?!\.\.(/|$))[^/]+)+$'}
  origin:
    type: object
    required: [sha256, source, address, pin, year]
    properties:
      sha256: {type: string} # The demo's file has no checksum.
      source: {type: string}
      address: {type: string}
      pin: {type: string}
      year: {type: [integer, "null"]}
  copy:
    allOf:
      - $ref: "#/definitions/origin"
      - {required: [path], properties: {path: {type: string}}}
  supply:
    type: object
    required: [catalogue, cycle, copies, archive]
    properties:
      catalogue: {type: string}
      cycle: {type: object, required: [number, start, end]}
      copies: {type: array, items: {$ref: "#/definitions/copy"}}
      archive: {anyOf: [{type: "null"}, {$ref: "#/definitions/copy"}]}
  result:
    type: object
    required: [sha256, rule, script, code_sha256, packages, parameters, inputs, outdated]
    properties:
      sha256: {$ref: "#/definitions/checksum"}
      rule: {type: string}
      script: {type: string}
      other_code: {type: array, items: {type: string}}
      planned_by: {type: array, items: {type: string}}
      code_sha256: {$ref: "#/definitions/checksum"}
      packages: {type: string}
      parameters:
        type: object
        properties:
          supply: {$ref: "#/definitions/supply"}
          studies: {type: object}
      inputs:
        type: object
        propertyNames: {$ref: "#/definitions/path"}
        additionalProperties: {$ref: "#/definitions/checksum"}
      outdated: {type: boolean}
