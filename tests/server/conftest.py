from tests.server.fixtures import editor, shared_client  # noqa: F401
