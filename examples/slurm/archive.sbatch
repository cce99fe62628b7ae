#!/bin/bash
# sbatch archive.sbatch ARCHIVE OUT_DIR [OPTIONS]. If the job is killed, submit it again: it goes on where it stopped.
#SBATCH --job-name=frostgrid
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=512M
#SBATCH --time=04:00:00
#SBATCH --requeue
set -euo pipefail

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores \
    frostgrid-mpi "$1" --out-dir "$2" --device cpu --split-time 24 --report "frostgrid-$SLURM_JOB_ID.json" "${@:3}"
