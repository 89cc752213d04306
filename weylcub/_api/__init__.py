"""The functions that `weylcub` exports: they read arguments and call the layers below."""
