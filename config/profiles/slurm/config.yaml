# For Snakemake's SLURM executor plugin: `planar-bench reproduce DIR --slurm`. Memory is in MB, run time in minutes.
# The limits are generous for the full config. They are not measured needs.
executor: slurm
jobs: 32
cores: 16
rerun-incomplete: true
scheduler: greedy
latency-wait: 60

default-resources: {mem_mb: 2000, runtime: 10}

set-threads:
  training_runs: 4
  folder_runs: 8
  k_sweep: 4
  budget_sweep: 4
  readings: 4
  second_generator: 4
  exact_betweenness: 4
  median_cases: 4
  settings: 4
  prior_checks: 4
  partition_large: 4
  method: 4
  method_on_files: 8
  gaps: 4
  ablation: 8
  compare_methods: 16
  leaderboard_run: 16
  scale: 16
  timing_scaling: 16
  timing_workers: 16
  timing_methods: 16
  timing_memory: 16

# k_sweep, budget_sweep and timing_scaling also ask for the config's `gpus`. Without GPUs, add `--config gpus=0`.
set-resources:
  training_runs: {mem_mb: 4000, runtime: 30}
  folder_runs: {mem_mb: 8000, runtime: 120}
  k_sweep: {mem_mb: 6000, runtime: 30}
  budget_sweep: {mem_mb: 6000, runtime: 60}
  readings: {mem_mb: 4000, runtime: 30}
  baselines: {mem_mb: 4000, runtime: 60}
  second_generator: {mem_mb: 4000, runtime: 60}
  exact_betweenness: {mem_mb: 4000, runtime: 60}
  median_cases: {mem_mb: 4000, runtime: 30}
  settings: {mem_mb: 4000, runtime: 30}
  prior_checks: {mem_mb: 4000, runtime: 30}
  partition_large: {mem_mb: 4000, runtime: 30}
  method: {mem_mb: 4000, runtime: 60}
  method_on_files: {mem_mb: 8000, runtime: 240}
  gaps: {mem_mb: 8000, runtime: 120}
  ablation: {mem_mb: 4000, runtime: 60}
  leaderboard_run: {mem_mb: 8000, runtime: 240, slurm_extra: "'--exclusive'"}
  compare_methods: {mem_mb: 4000, runtime: 240, slurm_extra: "'--exclusive'"}
  scale_graphs: {mem_mb: 4000}
  scale: {mem_mb: 8000, runtime: 60, slurm_extra: "'--exclusive'"}
  timing_scaling: {mem_mb: 6000, runtime: 30, slurm_extra: "'--exclusive'"}
  timing_workers: {mem_mb: 4000, runtime: 30, slurm_extra: "'--exclusive'"}
  timing_methods: {mem_mb: 4000, runtime: 60, slurm_extra: "'--exclusive'"}
  timing_memory: {mem_mb: 4000, runtime: 30}

# Jobs of a few seconds share a submission.
groups:
  dataset: graphs
  timing_graphs: graphs
  gather: tables
  claims: tables
  draw_maps: pictures
  draw_trends: pictures
  draw_fits: pictures
  draw_methods: pictures
  draw_timing: pictures
  claims_timing: pictures
  report_pages: pictures
  article: pictures
group-components: {graphs: 8, tables: 4, pictures: 6}
