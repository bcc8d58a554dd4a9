# Draws man/figures/matching.png from the first example of the README.
readme <- readLines("README.md")
fences <- grep("^```", readme)
eval(parse(text = readme[(fences[1] + 1):(fences[2] - 1)]))

grDevices::png("man/figures/matching.png", 1500, 520, res = 150)
grid::grid.newpage()
print(autoplot(loops), vp = grid::viewport(0.2, 0.5, 0.4, 1))
# On the left the colours tell the sides, so on the right the pairs get others.
pairs <- ggplot2::scale_colour_manual(NULL, values = c("#009E73", "#CC79A7"))
print(autoplot(loops, "cycles") + pairs, vp = grid::viewport(0.7, 0.5, 0.6, 1))
grDevices::dev.off()
