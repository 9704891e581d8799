"""Translation with the joint transducer."""
