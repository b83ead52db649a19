"""Two-stage diagnostics: the rows whose deletion changes a statistic most, then each one's share.

The statistics are those of Critchley, Schyns, Haesbroeck and others. A likelihood displacement is
2 {l(θ̂) - l(θ̂ of the rows kept)}, with l the log-likelihood of all rows; its negative is minimised.
"""
