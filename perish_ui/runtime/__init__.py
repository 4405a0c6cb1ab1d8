"""All that works round Streamlit: the session, the address, widget state, caches and message batching."""
