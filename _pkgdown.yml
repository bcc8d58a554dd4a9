destination: build/site

template:
  bootstrap: 5

articles:
  - title: A short course
    navbar: ~
    contents:
      [barmatch, paper, materials, questions, images, patterns, losses, large-data, graphs]

reference:
  - title: Start here
    desc: Which bars of one data set are which of another?
    contents:
      - barmatch-package
      - match_bars
      - match_clouds
      - match_images
      - match_embeddings
      - match_maps
      - barmatch_methods
      - differences
  - title: Applications
    contents:
      - difference_test
      - populations
      - score_segmentation
      - track_bars
      - bar_prevalence
  - title: Read and draw a result
    contents:
      - barmatch_result
      - barmatch_sides
      - bar_matching
      - cloud_matching
      - cycles
  - holes
  - plot.bar_holes
      - summary.segmentation_score
      - starts_with("plot.")
      - autoplot.bar_matching
  - title: Many subsets, and training
    contents: [prepare_codomain, subset_quality, matching_loss]
  - title: Choose how the data grow
    contents:
      - rips_filtration
      - alpha_filtration
      - cubical_filtration
      - flag_filtration
      - simplicial_filtration
      - collapse_edges
  - title: The algebra behind it
    contents:
      [barcode, persistence_map, induced_matching, image_barcode, map_matrix, ladder_map, direct_sum]
  - title: Get data in and out
    contents: [read_points, read_image, noisy_circles, convert_barcode]
