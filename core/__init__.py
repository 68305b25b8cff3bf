"""All the computing, on arrays. Nothing here imports QGIS, pyproj or geopandas."""
