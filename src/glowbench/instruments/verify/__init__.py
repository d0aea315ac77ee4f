"""Measures the models from their pins under the data sheets' test conditions."""
