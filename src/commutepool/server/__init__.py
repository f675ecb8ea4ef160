"""The web app and its API: a thin layer over the library, which runs in processes of its own."""
