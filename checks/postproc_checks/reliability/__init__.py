"""Reliability in shear, after Toya, Osaka and Suzuki."""
