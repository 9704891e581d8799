"""`refine`: probabilities and Gaussian means, by extended Baum-Welch."""
