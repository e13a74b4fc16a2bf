"""The peers' models. These run in the peers' virtual environment, a process for each instance."""
