"""The parameters and outputs of the stages in `stages.results`."""
