"""The stored formats: links and scenario files. Every released version of them must keep opening."""
