"""Forms turn what was typed into the services' inputs."""
