#!/bin/bash
# sbatch benchmark.sbatch: validates and benchmarks every GPU of the allocation, with one rank for each.
#SBATCH --job-name=frostgrid-benchmark
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:15:00
set -euo pipefail

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores \
    frostgrid-mpi --benchmark "frostgrid-benchmark-$SLURM_JOB_ID.json" --device cuda
