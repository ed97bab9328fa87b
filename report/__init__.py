"""Results as documents.

``document`` is the model, ``compose`` sets it in one language as a ``proof``, and ``writing``
turns that into PDF, HTML or DOCX. ``incident`` holds the incident report, and ``register`` keeps
incidents. All but the model needs QGIS's main thread.
"""
