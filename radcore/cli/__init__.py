"""The command line. Heavy libraries load inside commands, so that help is instant."""
