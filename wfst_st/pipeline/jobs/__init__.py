"""The commands that work through a file of utterances, each as a batch task."""
