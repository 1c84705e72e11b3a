"""What Snakemake runs: rule files, their steps, and the captions of the report."""
