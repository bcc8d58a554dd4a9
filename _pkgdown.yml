destination: build/site

template:
  bootstrap: 5

articles:
  - title: A short course
    navbar: ~
    contents: [barmatch, questions, images, patterns, large-data, graphs, paper]

reference:
  - title: Compare a subset with its data
    contents: [match_bars, bar_matching, subset_test, subset_quality, prepare_codomain]
  - title: Compare two data sets, or a sequence
    contents: [match_clouds, match_images, match_embeddings, cloud_matching, track_bars]
  - title: Study one data set
    contents: [barcode, bar_prevalence]
  - title: Find and draw features
    contents:
      - cycles
      - autoplot.bar_matching
      - plot.barmatch_barcode
      - plot.cloud_matching
      - plot.bar_tracks
      - plot.subset_quality
  - title: Choose how the data grow
    contents:
      - rips_filtration
      - alpha_filtration
      - cubical_filtration
      - flag_filtration
      - simplicial_filtration
      - collapse_edges
  - title: Work with any map
    contents: [persistence_map, induced_matching, image_barcode, map_matrix, ladder_map, direct_sum]
  - title: Get data in and out
    contents: [read_points, read_image, noisy_circles, convert_barcode]
  - title: Set options and catch errors
    contents: [barmatch-package]
