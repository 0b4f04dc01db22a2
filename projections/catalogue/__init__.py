"""The catalogue as readers see it: titles with their copies, and nothing private."""
