destination: build/site

template:
  bootstrap: 5

articles:
  - title: A short course
    navbar: ~
    contents: [barmatch, questions, large-data, graphs, paper]

reference:
  - title: Match a subset
    contents: [match_bars, bar_matching, prepare_codomain]
  - title: Questions about data
    contents: [subset_quality, match_clouds, bar_prevalence]
  - title: Plots
    contents: [autoplot.bar_matching, plot.subset_quality]
  - title: Filtrations
    contents: [rips_filtration, flag_filtration, collapse_edges]
  - title: Maps
    contents: [persistence_map, ladder_map, direct_sum]
  - title: What a map gives
    contents: [induced_matching, barcode, image_barcode, map_matrix, cycles]
  - title: Data in and out
    contents: [read_points, noisy_circles, convert_barcode]
  - title: Options and errors
    contents: [barmatch-package]
