"""Results to text, figures and documents. Each heavy library loads only when its output is asked for."""
