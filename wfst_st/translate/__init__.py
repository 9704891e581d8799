"""Translation with joint, phrase and hierarchical models: training, search and export."""
