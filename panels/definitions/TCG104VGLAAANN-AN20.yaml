# The comments give the section of Kyocera's specification TQ3C-8EAF0-E1YAG28-01, 2014-10-10.
format: 1
name: TCG104VGLAAANN-AN20
maker: Kyocera
description: 10.4 inch VGA transmissive colour TFT, LED backlight
spec_number: TQ3C-8EAF0-E1YAG28-01
technology: tft                                                         # 2
normally: white                                                         # 3

geometry:                                                               # 3
  width_px: 640
  height_px: 480
  dot_order: RGB
  dot_pitch_mm: 0.11
  row_pitch_mm: 0.33
  viewing_area_mm: {width: 214.2, height: 161.4, assumed: true}

interface: parallel_rgb                                                 # 7-1
mode_pins: {right_left: low, up_down: high}                             # 7-1

timing:
  clock_mhz: {min: 22.66, typ: 25.18, max: 27.69}                       # 8-1
  clock_duty_percent: {min: 40, typ: 50, max: 60}                       # 8-1
  data_setup_ns: 5                                                      # 8-1 Tds
  data_hold_ns: 10                                                      # 8-1 Tdh
  line_us: {min: 30.0, typ: 31.8}                                       # 8-1 TH
  line_clocks: {min: 770, typ: 800, max: 850}                           # 8-1 TH
  hsync_clocks: {min: 2, typ: 96, max: 200}                             # 8-1 THp
  frame_lines: {min: 515, typ: 525, max: 560}                           # 8-1 TV
  vsync_lines: {min: 2, max: 34}                                        # 8-1 TVp
  hsync_to_vsync_min_clocks: 2                                          # 8-1 TVh
  first_line: 34                                                        # 8-1 TVs
  hsync_to_enable_clocks: {min: 44, max: 136}                           # 8-2 The; max is TH - 664

supplies:
  logic:                                                                # 5-1
    volts: {min: 3.0, typ: 3.3, max: 3.6}
    current_ma: {typ: 150, max: 185}
  backlight:                                                            # 5-2
    volts: {min: 10.8, typ: 12.0, max: 13.2}
    current_ma: {typ: 290, max: 450}

backlight:                                                              # 5-2
  dimming: pwm
  pwm_hz: {min: 200, max: 10000}
  pwm_min_pulse_us: 50                                                  # note 3

power_sequence:                                                         # cautious times
  assumed: true
  logic_to_signals_ms: 20
  signals_to_display_ms: 50
  display_to_backlight_supply_ms: 200
  backlight_supply_to_enable_ms: 20
  off_to_on_ms: 1000

connectors:
  - name: LCD and backlight                                             # 7-1
    part: 04 6240 040 023 846+ (Kyocera Connector Products)
    pins: {
      1: GND, 2: GND, 3: GND, 4: BLBRT, 5: BLEN, 6: VIN, 7: VIN, 8: VIN, 9: NC, 10: U/D, 11: R/L,
      12: VDD, 13: VDD, 14: ENAB, 15: GND, 16: B5, 17: B4, 18: B3, 19: B2, 20: B1, 21: B0,
      22: GND, 23: G5, 24: G4, 25: G3, 26: G2, 27: G1, 28: G0, 29: GND, 30: R5, 31: R4, 32: R3,
      33: R2, 34: R1, 35: R0, 36: GND, 37: VSYNC, 38: HSYNC, 39: CK, 40: GND}

optical:                                                                # 6
  spot_mm: 6.0
  rise_ms: {typ: 10}
  fall_ms: {typ: 20}
  contrast_ratio: {min: 350, typ: 500}
  brightness_cd_m2: {min: 280, typ: 400}
  brightness_at: centre                                                 # 6-4
  warm_up_min: 5                                                        # 6-4
  chromaticity:
    red:   {x: {min: 0.555, typ: 0.605, max: 0.655}, y: {min: 0.285, typ: 0.335, max: 0.385}}
    green: {x: {min: 0.290, typ: 0.340, max: 0.390}, y: {min: 0.490, typ: 0.540, max: 0.590}}
    blue:  {x: {min: 0.105, typ: 0.155, max: 0.205}, y: {min: 0.055, typ: 0.105, max: 0.155}}
    white: {x: {min: 0.255, typ: 0.305, max: 0.355}, y: {min: 0.265, typ: 0.315, max: 0.365}}

lot:                                                                    # 9
  layout: YM-DD-V
  months: 123456789XYZ
  first_year: 2012
  last_year: 2017

warranty:                                                               # 10
  incoming_inspection_months: 1
  months: 12
  from: shipment

standard:
  spec_number: TQ3C-8EAF0-E2YAG28-01
  judged_area: active                                                   # 1) Note, General 2
  bright_dot_level: 0.25                                                # assumed for the 5% ND filter
  rules:                                                                # 2) Standard
    - {title: Bright dots, kinds: [bright_dot], allowed: 4}
    - {title: Bright dots closer than 5 mm, kinds: [bright_dot], spacing_mm: 5}
    - {title: Black dots, kinds: [black_dot], allowed: 5}
    - {title: Black dots closer than 5 mm, kinds: [black_dot], spacing_mm: 5}
    - {title: Joins of 2 bright dots, kinds: [bright_dot], joined: 2, allowed: 2}
    - {title: Joins of 2 black dots, kinds: [black_dot], joined: 2, allowed: 3}
    - {title: Joins of 3 or more dots, kinds: [bright_dot, black_dot], joined: 3 or more, allowed: 0}
    - {title: Total dot defects, kinds: [bright_dot, black_dot], allowed: 5}
    # Assumed: the standard does not mention a dead row or column.
    - {title: Line defects, kinds: [line], allowed: 0}
    # Note 1) leaves what the standard does not define to be agreed with the maker.
    - {title: Mura, kinds: [mura], allowed: 0, otherwise: review}
  tables:                                                               # 2) Standard
    - title: White or dark spot
      kinds: [spot]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.4: 5
        0.4 < d <= 0.5: 3
        0.5 < d: 0
    - title: Polarizer scratch
      kinds: [scratch]
      rows:
        W <= 0.1: neglected
        0.1 < W <= 0.3 and L <= 5.0: neglected
        0.1 < W <= 0.3 and 5.0 < L: 0
        0.3 < W: 0
    - title: Polarizer bubble
      kinds: [bubble]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.3: 5
        0.3 < d <= 0.5: 3
        0.5 < d: 0
    - title: Foreign particle (circular)
      kinds: [particle]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.4: 5
        0.4 < d <= 0.5: 3
        0.5 < d: 0
    - title: Foreign particle (linear)
      kinds: [fibre]
      rows:
        W <= 0.03: neglected
        0.03 < W <= 0.1 and L <= 2.0: neglected
        0.03 < W <= 0.1 and 2.0 < L <= 4.0: 3
        0.03 < W <= 0.1 and 4.0 < L: 0
        0.1 < W: as particle
