"""What is disposable: the tables that projections write, with their past versions."""
