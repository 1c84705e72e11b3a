$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's settings. Relative paths start at the working folder. A key not listed here is refused.
type: object
additionalProperties: false

properties:
  out: {type: string, description: The folder that the run writes to.}
  project:
    type: [string, "null"]
    description: The folder that holds the published results/ and paper_figures/published/. Null is the checkout.
  backend: {enum: [jax, numba, auto], description: "The back end of the k and budget sweeps. It never changes a result."}
  device: {enum: [auto, cpu, gpu], description: "Where JAX runs. With gpu, a missing GPU is an error."}
  jax_schedule:
    enum: [auto, accelerator]
    description: With accelerator, JAX samples on a CPU as it does on a GPU, which is slower there and changes no result.
  gpus: {type: integer, minimum: 0, description: The gpu resource of each rule that uses JAX.}
  solver:
    description: The seed of every graph and solve, and the paper's m and Δ.
    type: object
    additionalProperties: false
    properties:
      seed: {type: integer, minimum: 0}
      trees: {$ref: "#/$defs/count"}
      window: {type: integer, minimum: 0}

  datasets:
    description: Generated graphs. The paper's two sets are small and large; any other key adds a set.
      The graphs of NAME_more join NAME in the claims about the small-budget path.
    type: object
    propertyNames: {pattern: "^[a-z][a-z0-9_]*$"}
    additionalProperties: {$ref: "#/$defs/recipe", required: [name]}

  priors:
    type: object
    additionalProperties: false
    properties:
      folder: {type: [string, "null"], description: A folder of your own graphs to fit to instead.}
      training:
        description: The generated graphs of each scale.
        type: object
        additionalProperties: {$ref: "#/$defs/recipe"}

  k_sweep:
    description: For each connected dataset, the numbers of parts, and how many seeds to repeat them with.
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [ks, seeds]
      properties:
        ks: {$ref: "#/$defs/counts"}
        seeds: {$ref: "#/$defs/count"}

  budget_sweep:
    description: For each dataset, the budgets.
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [percents]
      properties:
        percents: {$ref: "#/$defs/percents"}
        graphs: {$ref: "#/$defs/count", description: How many graphs to take. Without it, all.}

  readings:
    description: >
      The paper's method under each reading, at the budgets of budget_sweep and of comparison. On each dataset listed
      here, it also takes the graphs of comparison and of baselines.
    type: object
    additionalProperties: false
    properties:
      graphs: {$ref: "#/$defs/sample"}

  baselines:
    description: Further graphs for the claims about the paper's baselines, at the budgets of comparison.
    type: object
    additionalProperties: false
    properties:
      methods: {type: array, items: {type: string}, description: Only those that comparison lists too are run.}
      skip: {$ref: "#/$defs/skip"}
      graphs: {$ref: "#/$defs/sample"}

  second_generator:
    description: The claims about quality again, on the small and large sets made by another family, with refitted priors.
    type: object
    additionalProperties: false
    properties:
      family: {enum: [planar, flipped]}
      graphs:
        type: object
        additionalProperties: false
        properties:
          small: {$ref: "#/$defs/count"}
          large: {type: integer, minimum: 0}
      skip: {$ref: "#/$defs/skip"}

  exact_betweenness:
    description: The graphs on which recomputed betweenness uses every source. As many others train their priors.
    $ref: "#/$defs/recipe"

  settings:
    description: Quality against m and Δ.
    type: object
    additionalProperties: false
    properties:
      graphs: {$ref: "#/$defs/sample"}
      percents: {$ref: "#/$defs/percents"}
      trees: {$ref: "#/$defs/counts"}
      window: {type: array, minItems: 1, items: {type: integer, minimum: 0}}

  prior_checks:
    description: Each prior model against a search of every k, on connected datasets.
    type: object
    additionalProperties: false
    properties:
      graphs: {$ref: "#/$defs/sample"}
      percents: {$ref: "#/$defs/percents"}
      alpha_percents:
        description: The datasets on which the priors' claims are judged, each with further budgets for g_θ.
        type: object
        additionalProperties: {type: array, items: {$ref: "#/$defs/percent"}}

  drawings:
    description: The drawn graphs, each the one of its dataset nearest to an edge count.
    type: object
    additionalProperties: false
    properties:
      small:
        type: object
        additionalProperties: false
        properties:
          edges: {$ref: "#/$defs/count"}
          ks: {$ref: "#/$defs/counts"}
          budget_of_f2: {$ref: "#/$defs/share", description: "Figure 2's budget, as a share of |F(2)|."}
      large:
        type: object
        additionalProperties: false
        properties:
          edges: {$ref: "#/$defs/count"}
          ks: {$ref: "#/$defs/counts"}
          percent:
            description: A budget at which to picture paper and refined on this graph. Null pictures the median case.
            anyOf: [{$ref: "#/$defs/percent"}, {type: "null"}]

  comparison:
    description: The methods side by side, on the datasets and on files.
    type: object
    additionalProperties: false
    properties:
      methods: {type: array, minItems: 1, items: {type: string}, description: "Built-in names, or file.py:function."}
      effort: {enum: [fast, default, thorough]}
      graphs: {$ref: "#/$defs/sample"}
      percents: {$ref: "#/$defs/percents"}

  files:
    description: Your own networks. Each is a path, or a path with the reading options of dismantle.
    type: array
    items:
      type: [string, object]
      additionalProperties: false
      required: [path]
      properties:
        path: {type: string}
        options: {type: object}

  timing:
    type: object
    additionalProperties: false
    properties:
      repeats: {$ref: "#/$defs/count"}
      sizes:
        description: The nodes and edges of each timed planar graph.
        type: array
        minItems: 2
        items: {$ref: "#/$defs/counts", minItems: 2, maxItems: 2}
      scaling:
        type: object
        additionalProperties: false
        properties:
          backends: {type: array, minItems: 1, uniqueItems: true, items: {enum: [numba, jax]}}
          paper_sizes_on:
            description: Further back ends, timed only at the paper's two sizes and for no verdict.
            type: array
            uniqueItems: true
            items: {enum: [numba, jax]}
          nodes: {$ref: "#/$defs/count", description: "Picks the size on which m, |K| and α vary."}
          trees: {$ref: "#/$defs/counts", minItems: 2}
          windows: {$ref: "#/$defs/counts", minItems: 2, description: "Values of |K|."}
          alphas: {type: array, minItems: 2, items: {$ref: "#/$defs/share"}}
      workers:
        type: object
        additionalProperties: false
        properties:
          windows: {$ref: "#/$defs/counts", minItems: 2}
          trees: {type: integer, minimum: 1, description: The trees of each search. It runs on the largest of the sizes.}
      methods:
        type: object
        additionalProperties: false
        properties:
          graphs: {$ref: "#/$defs/sample"}
          skip: {type: array, items: {type: string}, description: Methods of the comparison that are not timed.}
          percent: {$ref: "#/$defs/percent"}

  bounds:
    description: The target bounds. It takes the first graphs of each listed edge count.
    type: object
    additionalProperties: false
    properties:
      methods: {type: array, minItems: 1, items: {type: string}}
      effort: {enum: [fast, default, thorough]}
      datasets:
        type: object
        additionalProperties:
          type: object
          additionalProperties: false
          required: [edges, graphs, percents]
          properties:
            edges: {type: array, items: {$ref: "#/$defs/count"}}
            graphs: {$ref: "#/$defs/count"}
            percents: {$ref: "#/$defs/percents"}

  compare:
    description: The target compare. A method named refined-EFFORT is refined at that effort.
    type: object
    additionalProperties: false
    properties:
      methods: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      graphs: {$ref: "#/$defs/sample"}
      networks: {$ref: "#/$defs/networks"}
      percents: {$ref: "#/$defs/percents"}

  ablation:
    description: The target ablation.
    type: object
    additionalProperties: false
    properties:
      effort: {enum: [fast, default, thorough]}
      graphs: {$ref: "#/$defs/sample"}
      networks: {$ref: "#/$defs/networks"}
      percents: {$ref: "#/$defs/percents"}

  scale:
    description: The target scale. Each size is the nodes and edges of a planar graph.
    type: object
    additionalProperties: false
    properties:
      sizes: {type: array, minItems: 1, items: {$ref: "#/$defs/counts", minItems: 2, maxItems: 2}}
      percent: {$ref: "#/$defs/percent"}
      one_thread_at: {$ref: "#/$defs/count", description: The node count at which to run on one thread as well.}

  leaderboard: {$ref: "#/$defs/board", description: The target leaderboard.}
  node_leaderboard: {$ref: "#/$defs/board", description: The target node_leaderboard.}

$defs:
  board:
    description: Cases run side by side, as many as fill the cores.
    type: object
    additionalProperties: false
    properties:
      suite: {type: string}
      methods: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      seeds: {$ref: "#/$defs/count"}
      seeds_by_method:
        description: Seeds by method, in place of `seeds`.
        type: object
        additionalProperties: {$ref: "#/$defs/count"}
      threads: {$ref: "#/$defs/count", description: For each case of a method that can use several.}
      time_limits:
        description: Seconds for each case, by method, in place of the suite's limit.
        type: object
        additionalProperties: {type: number, exclusiveMinimum: 0}
  networks:
    description: Files, suite:INSTANCE, or PACKAGE:NAME for a network that wntr, matpower or pygsp ships.
    type: array
    items: {type: string}
  recipe:
    type: object
    additionalProperties: false
    required: [family, nodes, edges, graphs]
    properties:
      name: {type: string, description: Hashed into the seed of each graph of a dataset.}
      family: {enum: [planar, flipped, grid, gabriel, er, ba]}
      nodes: {$ref: "#/$defs/count"}
      edges: {$ref: "#/$defs/counts"}
      graphs: {$ref: "#/$defs/count", description: Graphs for each edge count.}
  skip:
    description: For a dataset, the methods that take too long there.
    type: object
    additionalProperties: {type: array, items: {type: string}}
  count: {type: integer, minimum: 1}
  counts: {type: array, minItems: 1, items: {$ref: "#/$defs/count"}}
  share: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  percent: {type: number, exclusiveMinimum: 0, maximum: 100}
  percents: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/percent"}}
  sample:
    description: How many graphs to take from each dataset, spread evenly over its edge counts.
    type: object
    additionalProperties: {type: integer, minimum: 0}
