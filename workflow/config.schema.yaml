$schema: http://json-schema.org/draft-07/schema#
type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0}
  replications: {type: integer, minimum: 1, maximum: 1000000000}
  points_per_job: {type: integer, minimum: 1000}
  catalogue: {type: string}
  cycles: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 1}}
  cycle_starts:
    type: object
    propertyNames: {pattern: '^[1-9]\d{0,2}$', description: a cycle's number}
    additionalProperties:
      type: string
      pattern: '^[12]\d{3}-(0[1-9]|1[0-2])$'
      description: a month such as 2030-01
  catalogues:
    type: object
    propertyNames: {$ref: "#/definitions/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [file]
      properties:
        file: {type: string, minLength: 1}
        sheet: {type: [string, integer]}
        skip_missing: {type: boolean}
        where: {type: array, items: {type: string}}
        new_group_after: {type: [number, "null"], exclusiveMinimum: 0}
        columns:
          type: object
          additionalProperties: false
          properties:
            time: {type: string}
            date: {type: string}
            year: {type: string}
            month: {type: string}
            day: {type: string}
            hour: {type: string}
            minute: {type: string}
            rotation: {type: string}
            group: {type: string}
            latitude: {type: string}
            longitude: {type: string}
            central_meridian_distance: {type: string}
            julian_day: {type: string}
            modified_julian_day: {type: string}
            carrington_longitude: {type: string}
            degrees_east: {type: string}
            location: {type: string}
            area: {type: string}
  robustness:
    type: object
    additionalProperties: false
    properties:
      terms: {type: [integer, "null"], minimum: 1, maximum: 50}
      east_limb: {type: number, minimum: 0, maximum: 90}
      least_area: {type: number, minimum: 0}
  selections:
    type: object
    propertyNames: {$ref: "#/definitions/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [catalogue, cycle]
      properties:
        catalogue: {type: string}
        cycle: {type: integer, minimum: 1}
        hemisphere: {enum: [north, south], description: north or south}
        from: {$ref: "#/definitions/day"}
        until: {$ref: "#/definitions/day"}
        least_area: {type: number, minimum: 0}
        east_limb: {type: number, minimum: 0, maximum: 90}
  studies:
    type: object
    propertyNames: {$ref: "#/definitions/name"}
    additionalProperties: {$ref: "#/definitions/study"}
  mirror: {type: [string, "null"], minLength: 1}
  offline: {type: boolean}
  strict: {type: boolean}
  refresh: {type: boolean}
  accept_other_editions: {type: boolean}
  addresses:
    type: object
    additionalProperties:
      type: array
      items: {type: string, pattern: '^https?://[^/\s\[\]]+/\S+$', description: an http or https address}
  download:
    type: object
    additionalProperties: false
    properties:
      timeout: {type: number, exclusiveMinimum: 0, maximum: 3600}
      retries: {type: integer, minimum: 0, maximum: 10}
      backoff: {type: number, minimum: 0, maximum: 30}
  daily_reports:
    type: object
    additionalProperties: false
    properties:
      every_day: {type: boolean}
      pause: {type: number, minimum: 0, maximum: 60}

definitions:
  name:
    pattern: "^[a-z][a-z0-9_]{0,39}$"
    description: a name of small letters, digits and underscores
  day: {type: string, pattern: '^[12]\d{3}-\d\d(-\d\d)?$', description: a day such as 2024-10-01}
  tests: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
  study:
    type: object
    additionalProperties: false
    required: [dimension, sample_sizes, tests, alternatives]
    properties:
      title: {type: string}
      dimension: {type: integer, minimum: 3, maximum: 1000}
      sample_sizes:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 3, maximum: 1000000}
      tests: {$ref: "#/definitions/tests"}
      null_tests: {$ref: "#/definitions/tests"}
      alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
      alternatives:
        type: object
        minProperties: 1
        propertyNames: {$ref: "#/definitions/name"}
        additionalProperties: {$ref: "#/definitions/law"}
  law: # simulation/designs.py has the families and their parameters
    type: object
    required: [family]
    properties:
      family: {type: string}
      components: {type: array, minItems: 2, maxItems: 100, items: {$ref: "#/definitions/law"}}
    additionalProperties: {$ref: "#/definitions/values"}
  values: {type: [number, string, array], minItems: 1, items: {type: [number, string]}}
