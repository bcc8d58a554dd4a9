# The package is installed into build/lib, and nowhere else.
LIB := $(CURDIR)/build/lib
export R_LIBS := $(LIB)$(if $(R_LIBS),:$(R_LIBS))
JOBS := $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)
NATIVE := $(shell find src -name '*.cpp' -o -name '*.h') src/Makevars
PACKAGE := DESCRIPTION NAMESPACE $(wildcard R/*.R inst/* man/*.Rd)

.PHONY: demo test install docs lint format compile sanitize platforms check \
  check-current check-minimal check-install release bench bench-scale bench-algebra bench-limits \
  bench-statistics bench-populations bench-cliffs bench-places bench-holes clean

demo: install
	@Rscript -e 'library(barmatch)' \
	  -e 'set.seed(1); x <- noisy_circles(200, rbind(c(0, 0), c(3.5, 0)), radii = c(1.5, 1))' \
	  -e 'm <- match_bars(x, subset = x$$x > -1.25)' \
	  -e 'subset(m, dimension == 1 & codomain_death > 1); differences(m, min_size = 0.5)'

test: install
	@Rscript tools/install-deps.R test
	@Rscript tools/run-tests.R $(if $(FILTER),"$(FILTER)")

install:
	@mkdir -p "$(LIB)"
	@Rscript tools/install-deps.R run
	@$(MAKE) --no-print-directory -s build/installed

build/installed: $(NATIVE) $(PACKAGE)
	@echo "Installing barmatch into build/lib ..."
	@MAKEFLAGS=-j$(JOBS) R CMD INSTALL --library="$(LIB)" . >build/install.log 2>&1 \
	  || { cat build/install.log; exit 1; }
	@touch $@

docs:
	@Rscript tools/install-deps.R develop
	Rscript -e 'Rcpp::compileAttributes()'
	@$(MAKE) --no-print-directory install
	Rscript -e 'roxygen2::roxygenise(load_code = "installed")'

lint: install
	@Rscript tools/install-deps.R develop
	@tools/lint.sh

format:
	@tools/lint.sh --fix

compile:
	@mkdir -p "$(LIB)"
	@Rscript tools/install-deps.R develop
	@tools/compile.sh

sanitize:
	@tools/sanitize.sh

platforms: install
	@Rscript tools/install-deps.R platforms
	@tools/platforms.sh

check check-current check-minimal check-install: install
	@Rscript tools/install-deps.R develop
	@tools/check.sh $@

# What .ci/run leaves out for its time.
release: platforms
	@Rscript tools/install-deps.R develop
	@Rscript tools/run-tests.R read-mesh
	@tools/check.sh check check-minimal check-install
	@tools/lint.sh --deep

bench: install
	@Rscript tools/install-deps.R bench
	@for script in ratios kinds peers costs verdicts; do \
	  Rscript bench/$$script.R $(if $(ROWS),"$(ROWS)") || exit 1; done

bench-statistics: install
	@Rscript tools/install-deps.R bench
	@for script in difference-test sentences statistics; do \
	  Rscript bench/$$script.R $(if $(ROWS),"$(ROWS)") || exit 1; done

bench-scale bench-algebra bench-limits bench-populations bench-cliffs bench-places bench-holes: install
	@Rscript tools/install-deps.R bench
	@Rscript bench/$(@:bench-%=%).R $(if $(ROWS),"$(ROWS)")

clean:
	rm -rf build
	find src -name '*.o' -delete -o -name '*.so' -delete
